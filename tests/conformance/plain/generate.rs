//! Programs that are valid both as plain Rust and in `cau!`, made by filling the holes of the forms.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::types::{self, Bindings};

/// Each means something to the macro, to its generated code or to the printer of rules.
const AWKWARD: &[&str] = &[
    "history", "note", "observe", "force", "lazy", "thunk", "inspect", "rec", "it", "cx", "out",
    "value", "input", "limits", "r#type", "r#match", "_unused", "vec", "format", "dec", "cmp",
    "max", "len", "beta", "r", "t", "std", "cau", "native", "größe", "i64", "imported",
];

#[derive(Clone, Copy)]
pub struct Form {
    ty: &'static str,
    source: &'static str,
    marks: &'static str,
}

pub fn forms() -> Vec<Form> {
    let lines = include_str!("forms.txt").lines();
    lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .filter(|line| cfg!(feature = "decimal") || !line.contains("Decimal"))
        .map(|line| {
            let marked = line.strip_prefix('[').and_then(|it| it.split_once("] "));
            let (marks, line) = marked.unwrap_or(("", line));
            let (ty, source) = line.split_once(" = ").unwrap();
            Form { ty, source, marks }
        })
        .collect()
}

#[derive(Default)]
pub struct Program {
    pub body: String,
    /// Names and types.
    pub inputs: Vec<(String, String)>,
    /// The variants of `Difference` that it may show.
    pub differences: BTreeSet<&'static str>,
    names: BTreeSet<String>,
}

#[derive(Clone, Default)]
struct Scope {
    variables: Vec<(String, String)>,
    is_in_item: bool,
}

pub struct Generator {
    rng: Rng,
    forms: Vec<Form>,
    program: Program,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let (rng, forms, program) = (Rng::with_seed(seed), forms(), Program::default());
        Self {
            rng,
            forms,
            program,
        }
    }

    /// A program with this form on top, and at most `depth` more below it.
    pub fn program(&mut self, form: Form, depth: u32) -> Program {
        loop {
            self.program = Program::default();
            let bindings = Bindings::any(&mut self.rng);
            if let Some(body) = self.fill(form, &bindings, &Scope::default(), depth) {
                self.program.body = body;
                return std::mem::take(&mut self.program);
            }
        }
    }

    fn fresh_name(&mut self) -> String {
        let awkward = *self.rng.choice(AWKWARD).unwrap();
        let mut name = awkward.to_string();
        while !self.program.names.insert(name.clone()) {
            name = format!(
                "{}{}",
                awkward.trim_start_matches("r#"),
                self.rng.u16(200..)
            );
        }
        name
    }

    /// `None` if nothing of the type can be reached from inside a `fn` item.
    fn term(&mut self, ty: &str, scope: &Scope, depth: u32) -> Option<String> {
        let variable = scope.variables.iter().rfind(|(_, own)| own == ty);
        let is_leaf = depth == 0 || self.rng.u8(..3) == 0;
        if let Some((name, _)) = variable.filter(|_| is_leaf) {
            return Some(format!("{name}.clone()"));
        }
        let wants_input = is_leaf && self.rng.u8(..6) > 0;
        if scope.is_in_item || !wants_input {
            // Forms of any type are many, and would crowd out the others.
            let takes_any = !is_leaf && self.rng.u8(..3) == 0;
            let fits = |form: &&Form| {
                (form.ty == "T") == takes_any
                    && form.source.contains('$') != is_leaf
                    && types::matched(form.ty, ty).is_some()
            };
            let candidates: Vec<Form> = self.forms.iter().filter(fits).copied().collect();
            if let Some(form) = self.rng.choice(candidates) {
                let bindings = Bindings::any(&mut self.rng).matching(form.ty, ty);
                return self.fill(form, &bindings, scope, depth.saturating_sub(1));
            }
        }
        (!scope.is_in_item).then(|| self.input(ty))
    }

    fn input(&mut self, ty: &str) -> String {
        let known = self.program.inputs.iter().find(|(_, own)| own == ty);
        let name = match known.filter(|_| self.rng.u8(..4) == 0) {
            Some((name, _)) => name.clone(),
            None => {
                let name = self.fresh_name();
                self.program.inputs.push((name.clone(), ty.into()));
                name
            }
        };
        if types::is_copy(ty) {
            name
        } else {
            format!("{name}.clone()")
        }
    }

    fn fill(&mut self, form: Form, types: &Bindings, scope: &Scope, depth: u32) -> Option<String> {
        let source = types.applied(form.source);
        self.mark(form.marks, &format!("{} {source}", types.applied(form.ty)));
        let [x, y] = [self.fresh_name(), self.fresh_name()];
        let source = source.replace("@x", &x).replace("@y", &y);
        let (mut text, mut rest) = (String::new(), &source[..]);
        while let Some((before, after)) = rest.split_once("$(") {
            let hole;
            (hole, rest) = up_to_closing(after);
            let (mut inner, mut parts) = (scope.clone(), hole.split("; "));
            let ty = parts.next().unwrap();
            for part in parts {
                match part.split_once(": ") {
                    Some(("x", ty)) => inner.variables.push((x.clone(), ty.into())),
                    Some((_, ty)) => inner.variables.push((y.clone(), ty.into())),
                    None => (inner.variables, inner.is_in_item) = (Vec::new(), true),
                }
            }
            text += &format!("{before}({})", self.term(ty, &inner, depth)?);
        }
        Some(text + rest)
    }

    fn mark(&mut self, marks: &str, source: &str) {
        for mark in marks.split(", ").filter(|mark| !mark.is_empty()) {
            let differences = match mark {
                "computes" => types::differences_in_computing(source),
                "counts" => vec!["BeyondI64"],
                "wraps" => vec!["Wraps"],
                "at once" => vec!["AtOnce"],
                "unordered" => vec!["HashOrder"],
                other => panic!("unknown mark: {other}"),
            };
            self.program.differences.extend(differences);
        }
    }
}

/// The text before and after the `)` that closes what is open.
fn up_to_closing(text: &str) -> (&str, &str) {
    let mut open = 1;
    let end = text.find(|letter| {
        open += i32::from(letter == '(') - i32::from(letter == ')');
        open == 0
    });
    let (inside, after) = text.split_at(end.unwrap());
    (inside, &after[1..])
}
