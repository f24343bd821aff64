//! Functions made by filling the holes of the forms. Every one of them compiles.

use fastrand::Rng;

const WIDTHS: [&str; 6] = ["8", "16", "32", "64", "128", "size"];
/// They stand for types that cannot be written, so no variable has them.
const UNWRITTEN: [&str; 5] = ["()", "Iter", "Both", "Pattern", "Letters"];

#[derive(Clone, Copy)]
pub struct Form {
    ty: &'static str,
    source: &'static str,
    marks: &'static str,
}

impl Form {
    pub fn is_statement(&self) -> bool {
        self.ty == "()"
    }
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

/// What the capital letters of a form stand for.
#[derive(Clone)]
struct Types([(&'static str, String); 6]);

impl Types {
    fn any(rng: &mut Rng) -> Self {
        let mut integer = || format!("{}{}", ["i", "u"][rng.usize(..2)], WIDTHS[rng.usize(..6)]);
        let (n, m) = (integer(), integer());
        let float = ["f32", "f64"][rng.usize(..2)];
        let all = [
            &n,
            &n,
            &n,
            &m,
            float,
            "bool",
            "String",
            &format!("Vec<{n}>"),
            &format!("Option<{n}>"),
        ];
        let any = all[rng.usize(..all.len())].to_string();
        let (signed, unsigned) = (n.replace('u', "i"), format!("u{}", &n[1..]));
        Self([
            ("N", n),
            ("M", m),
            ("S", signed),
            ("U", unsigned),
            ("F", float.into()),
            ("T", any),
        ])
    }

    fn applied(&self, text: &str) -> String {
        let is_break = |letter: char| !letter.is_alphanumeric();
        let word = |piece: &str| {
            let (word, rest) = piece.split_at(piece.find(is_break).unwrap_or(piece.len()));
            let meant = self.0.iter().find(|own| own.0 == word);
            format!("{}{rest}", meant.map_or(word, |own| &own.1))
        };
        text.split_inclusive(is_break).map(word).collect()
    }

    /// These, changed so that `pattern` stands for `wanted`.
    fn matching(&self, pattern: &str, wanted: &str) -> Option<Self> {
        if self.applied(pattern) == wanted {
            return Some(self.clone());
        }
        let index = self
            .0
            .iter()
            .position(|own| pattern.split(['<', '>', ',']).any(|word| word == own.0))?;
        let (before, after) = pattern.split_once(self.0[index].0)?;
        let meant = wanted.strip_prefix(before)?.strip_suffix(after)?;
        let is_integer = meant.starts_with(['i', 'u']);
        let suits = match self.0[index].0 {
            "S" => meant.starts_with('i'),
            "U" => meant.starts_with('u'),
            "F" => meant.starts_with('f'),
            "T" => is_integer || ["f32", "f64", "bool", "String"].contains(&meant),
            _ => is_integer,
        };
        suits.then(|| {
            let mut own = self.clone();
            if index == 2 || index == 3 {
                (own.0[2].1, own.0[3].1) =
                    (format!("i{}", &meant[1..]), format!("u{}", &meant[1..]));
            }
            own.0[index].1 = meant.into();
            own
        })
    }
}

#[derive(Clone, PartialEq)]
pub struct Variable {
    /// A name, or a place such as `(*x)`.
    pub name: String,
    pub ty: String,
    pub is_mutable: bool,
}

#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    /// The variables that a form around this place has borrowed.
    borrowed: Vec<String>,
    labels: Vec<String>,
    is_in_closure: bool,
    is_quiet: bool,
    /// Whether the function's result is its variables and no more.
    may_end: bool,
}

#[derive(Default)]
pub struct Function {
    pub parameters: Vec<Variable>,
    pub result: String,
    pub body: String,
    pub has_trust: bool,
    /// Of its inputs, which are the same in every build.
    pub seed: u32,
    /// The mutable parameters that any form may use.
    shared: Vec<Variable>,
    names: usize,
}

pub struct Generator {
    rng: Rng,
    forms: Vec<Form>,
    function: Function,
    /// The sources of the forms that have been filled.
    used: Vec<&'static str>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let (rng, forms, function) = (Rng::with_seed(seed), forms(), Function::default());
        Self {
            rng,
            forms,
            function,
            used: Vec::new(),
        }
    }

    /// Flat functions that have every form in them.
    pub fn all_forms(&mut self) -> Vec<Function> {
        let new = |form: Form| (!self.used.contains(&form.source)).then(|| self.function(form, 0));
        forms().into_iter().filter_map(new).collect()
    }

    /// A function with this form on top, and at most `depth` more below it.
    pub fn function(&mut self, form: Form, depth: u32) -> Function {
        self.function = Function {
            seed: self.rng.u32(..),
            ..Function::default()
        };
        let types = Types::any(&mut self.rng);
        let scope = Scope {
            may_end: form.ty == "()",
            labels: Vec::from_iter((form.marks == "loop").then(|| "'top".into())),
            ..Scope::default()
        };
        let mut text = self.fill(form, &types, &scope, depth);
        text = match form.ty {
            "Iter" | "Both" => format!("({text}).collect::<Vec<_>>()"),
            "Pattern" | "Letters" => format!("{}.find({text})", self.input("String")),
            _ => text,
        };
        if form.marks == "loop" && form.ty == "()" {
            text = format!(
                "'top: for _ in 0..2 {{ {text} {} ^= 1; }}",
                self.parameter("u8", true).name
            );
        } else if form.marks == "loop" {
            text = format!(
                "{{ let mut all = Vec::new(); 'top: for _ in 0..2 {{ all.push({text}); }} all }}"
            );
        }
        let mutable = self.function.parameters.iter().filter(|own| own.is_mutable);
        let mutable: Vec<_> = mutable.collect();
        let state = |each: &dyn Fn(&Variable) -> String| {
            let all = mutable.iter().map(|own| each(own));
            all.reduce(|rest, own| format!("({rest}, {own})"))
                .unwrap_or("()".into())
        };
        let (moved, cloned) = (state(&|own| own.name.clone()), state(&read));
        self.function.result = match form.ty {
            "()" => state(&|own| own.ty.clone()),
            _ => "impl Debug + cau::Data".into(),
        };
        self.function.body = match form.ty {
            "()" => format!("{} Ok({moved})", text.replace("@state", &cloned)),
            _ => format!("let result = {text}; Ok::<_, Refusal>((result, {moved}))"),
        };
        std::mem::take(&mut self.function)
    }

    fn fresh_name(&mut self) -> String {
        self.function.names += 1;
        format!("v{}", self.function.names)
    }

    fn parameter(&mut self, ty: &str, is_mutable: bool) -> Variable {
        let (name, ty) = (self.fresh_name(), ty.into());
        let variable = Variable {
            name,
            ty,
            is_mutable,
        };
        self.function.parameters.push(variable.clone());
        variable
    }

    fn input(&mut self, ty: &str) -> String {
        let known = self
            .function
            .parameters
            .iter()
            .filter(|own| own.ty == ty && !own.is_mutable);
        let known: Vec<_> = known.map(|own| own.name.clone()).collect();
        // Two of a type are enough to tell operands apart, and parameters cost time to compile.
        match self.rng.choice(&known) {
            Some(name) if known.len() > 2 || known.len() == 2 && self.rng.u8(..4) > 0 => {
                name.clone()
            }
            _ => self.parameter(ty, false).name,
        }
    }

    fn visible(&self, ty: &str, scope: &Scope) -> Vec<Variable> {
        let shared = self.function.shared.iter().filter(|_| !scope.is_in_closure);
        let all = shared.chain(&scope.variables);
        all.filter(|own| own.ty == ty && !scope.borrowed.contains(&own.name))
            .cloned()
            .collect()
    }

    /// `None` inside a closure that has no variable of the type.
    fn mutable(&mut self, ty: &str, scope: &Scope) -> Option<String> {
        let known = self
            .visible(ty, scope)
            .into_iter()
            .rfind(|own| own.is_mutable);
        known.map(|own| own.name).or_else(|| {
            (!scope.is_in_closure).then(|| {
                let new = self.parameter(ty, true);
                self.function.shared.push(new.clone());
                new.name
            })
        })
    }

    fn term(&mut self, ty: &str, types: &Types, scope: &Scope, depth: u32) -> String {
        let is_written = !UNWRITTEN.contains(&ty);
        if !is_written || depth > 0 && self.rng.u8(..5) < 2 {
            let allows = |form: &Form| match form.marks {
                "loop" if !scope.is_quiet => !scope.labels.is_empty(),
                "jump" | "ends" if !scope.is_quiet => {
                    !scope.is_in_closure && (scope.may_end || form.marks == "jump")
                }
                "trust" => false,
                marks => !scope.is_quiet || marks == "quiet",
            };
            let is_shallow = |form: &Form| {
                !UNWRITTEN
                    .iter()
                    .any(|own| form.source.contains(&format!("$({own}")))
            };
            let fitting = self
                .forms
                .iter()
                .filter(|form| allows(form) && (depth > 0 || is_shallow(form)));
            let fitting: Vec<_> = fitting
                .filter_map(|form| Some((*form, types.matching(form.ty, ty)?)))
                .collect();
            // Jumps are few among the forms, and are what loops are here for.
            let jumps: Vec<_> = fitting
                .iter()
                .filter(|own| own.0.marks == "loop")
                .cloned()
                .collect();
            let wants_jump = ty == "()" && !jumps.is_empty() && self.rng.u8(..3) == 0;
            if let Some((form, types)) = self.rng.choice(if wants_jump { jumps } else { fitting }) {
                let text = self.fill(form, &types, scope, depth.saturating_sub(1));
                return if ty == "()" {
                    text
                } else {
                    format!("({text})")
                };
            }
        }
        let visible = self.visible(ty, scope);
        match self.rng.choice(visible).filter(|_| self.rng.u8(..3) > 0) {
            Some(variable) => read(&variable),
            None => {
                let (name, ty) = (self.input(ty), ty.into());
                read(&Variable {
                    name,
                    ty,
                    is_mutable: false,
                })
            }
        }
    }

    fn fill(&mut self, form: Form, types: &Types, scope: &Scope, depth: u32) -> String {
        self.used.push(form.source);
        self.function.has_trust |= form.marks == "trust";
        let [x, y, label] = [(); 3].map(|()| self.fresh_name());
        let source = types
            .applied(form.source)
            .replace("@x", &x)
            .replace("@y", &y)
            .replace("@l", &label);
        let mut source = source.replace(
            "@outer",
            self.rng.choice(&scope.labels).map_or("", |own| own),
        );
        let mut claimed = Vec::new();
        for sign in ["%(", "!("] {
            while let Some(start) = marker(&source, sign) {
                let ty = up_to_closing(&source[start + sign.len()..]).0.to_string();
                let shared = (sign != "!(").then(|| self.mutable(&ty, scope)).flatten();
                claimed.extend(shared.clone());
                let name = shared.unwrap_or_else(|| self.parameter(&ty, true).name);
                source = source.replace(&format!("{sign}{ty})"), &name);
            }
        }
        let (mut text, mut rest) = (String::new(), source.trim());
        while let Some(start) = [rest.find("$("), rest.find("#(")]
            .into_iter()
            .flatten()
            .min()
        {
            let (hole, after) = up_to_closing(&rest[start + 2..]);
            text += &rest[..start];
            if rest[start..].starts_with('#') {
                text += &self.input(hole);
            } else {
                let (ty, words) = hole.split_once("; ").unwrap_or((hole, ""));
                let inner = scope.inside(words, &claimed, [&x, &y, &label]);
                text += &self.term(ty, types, &inner, depth);
            }
            rest = after;
        }
        text + rest
    }
}

impl Scope {
    fn inside(&self, words: &str, claimed: &[String], [x, y, label]: [&str; 3]) -> Self {
        let mut inner = self.clone();
        if !words.contains("open") {
            inner.borrowed.extend_from_slice(claimed);
        }
        for word in words.split("; ") {
            match word.split_once(": ") {
                Some((place, ty)) => {
                    let name = match place.trim_start_matches("mut ").trim() {
                        "x" => x.into(),
                        "y" => y.into(),
                        "*x" => format!("(*{x})"),
                        "*y" => format!("(*{y})"),
                        other => other.to_string(),
                    };
                    inner.borrowed.retain(|own| *own != name);
                    inner.variables.push(Variable {
                        name,
                        ty: ty.into(),
                        is_mutable: place.starts_with("mut "),
                    });
                }
                None if word == "closure" => {
                    inner.variables.retain(|own| !own.is_mutable);
                    (inner.is_in_closure, inner.labels) = (true, Vec::new());
                }
                None if word == "loop" => inner.labels.push(format!("'{label}")),
                None => inner.is_quiet |= word == "quiet",
            }
        }
        inner
    }
}

fn read(variable: &Variable) -> String {
    let is_owned = ["Vec", "String", "Account"]
        .iter()
        .any(|own| variable.ty.contains(own));
    format!(
        "{}{}",
        variable.name,
        if is_owned { ".clone()" } else { "" }
    )
}

/// Where the sign first stands, other than after a macro's name.
fn marker(source: &str, sign: &str) -> Option<usize> {
    let is_own = |&start: &usize| !source[..start].ends_with(char::is_alphabetic);
    source.match_indices(sign).map(|own| own.0).find(is_own)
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
