//! `inspect { … }`.

use cau_syntax::Arm;
use proc_macro2::{Delimiter, Span};

use super::cursor::{Parsed, Parser};
use crate::syntax::{Form, Term};

fn listed(arms: impl IntoIterator<Item = Arm>) -> String {
    let names: Vec<String> = arms
        .into_iter()
        .map(|arm| format!("`{}`", arm.name()))
        .collect();
    names.join(", ")
}

impl Parser<'_> {
    pub(super) fn inspection(&mut self) -> Term {
        let start = self.span();
        self.skip(1);
        let arms = self.inside(Delimiter::Brace, "", |parser| parser.inspection_arms(start));
        Term::new(
            arms.map_or_else(|_| Form::Error(Vec::new()), Form::Inspect),
            self.from(start),
        )
    }

    fn inspection_arms(&mut self, keyword: Span) -> Parsed<Vec<(Arm, Term)>> {
        let (mut arms, mut required): (Vec<(Arm, Term)>, &[Arm]) = (Vec::new(), Arm::OF_THE_PAPER);
        while !self.at_end() {
            if self.eat("..") {
                self.eat(",");
                if !self.at_end() {
                    return self.fail(
                        self.span(),
                        "`..` closes an inspection; move this arm before it",
                    );
                }
                required = Arm::REQUIRED;
                break;
            }
            let name = self.ident("an arm, such as `beta => 1`")?;
            let Some(slot) = Arm::named(&name.to_string()) else {
                return self.fail(
                    name.span(),
                    format!(
                        "there is no arm `{name}`; the arms are {}",
                        listed(Arm::ALL)
                    ),
                );
            };
            if arms.iter().any(|arm| arm.0 == slot) {
                return self.fail(
                    name.span(),
                    format!("the arm `{name}` is given twice; remove one"),
                );
            }
            arms.push((slot, self.inspection_arm(slot)?));
        }
        let is_missing = |slot: &Arm| arms.iter().all(|arm| arm.0 != *slot);
        let missing = listed(required.iter().copied().filter(is_missing));
        if !missing.is_empty() {
            let fix = if required == Arm::OF_THE_PAPER {
                "add them, or end it with `..`"
            } else {
                "`..` fills the other arms from `r` and `t`, so write both"
            };
            return self.fail(keyword, format!("this inspection lacks {missing}; {fix}"));
        }
        arms.sort_by_key(|arm| arm.0);
        Ok(arms)
    }

    /// `=> M`, or `(a, b) => M`, which is short for `=> |a, b| M`.
    fn inspection_arm(&mut self, slot: Arm) -> Parsed<Term> {
        let (name, arity, start) = (slot.name(), slot.parameters(), self.span());
        let mut parameters = Vec::new();
        if self.is_group(0, Delimiter::Parenthesis) {
            (parameters, _) = self.inside(Delimiter::Parenthesis, "", |parser| {
                parser.separated(Self::parameter)
            })?;
            if parameters.len() != arity || arity == 0 {
                let example = ["a", "b", "c", "d", "e", "f", "g", "h", "i"][..arity].join(", ");
                return self.fail(start, match arity {
                    0 => format!("the arm `{name}` takes no parameters; write `{name} => …`"),
                    1 => format!("the arm `{name}` takes one parameter; write `{name}({example}) => …`"),
                    _ => format!("the arm `{name}` takes {arity} parameters; write `{name}({example}) => …`"),
                });
            }
        }
        self.expect("=>", "`=>` after the arm's name")?;
        let body = self.arm_body();
        let extent = crate::syntax::Extent::from(start).to(body.extent);
        Ok(if parameters.is_empty() {
            body
        } else {
            Term::lambda(parameters, None, body, extent)
        })
    }
}
