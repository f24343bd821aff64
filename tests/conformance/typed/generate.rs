//! Well-typed blocks, made by filling the holes of the forms.

use fastrand::Rng;

/// Each type's name in the forms, its spelling in Rust, and the inputs that have it.
const TYPES: &[(&str, &str, &[&str])] = &[
    ("int", "i64", &["int_a", "int_b", "int_c"]),
    ("float", "f64", &["float_a", "float_b"]),
    ("bool", "bool", &["bool_a", "bool_b"]),
    ("char", "char", &["char_a", "char_b"]),
    ("str", "String", &["str_a", "str_b"]),
    #[cfg(feature = "decimal")]
    ("dec", "Decimal", &["dec_a", "dec_b"]),
    ("opt", "Option<i64>", &["opt_a", "opt_b"]),
    ("res", "Result<i64, String>", &["res_a"]),
    ("ints", "Vec<i64>", &["ints_a", "ints_b"]),
    ("floats", "Vec<f64>", &["floats_a"]),
    ("strs", "Vec<String>", &["strs_a"]),
    ("chars", "Vec<char>", &["chars_a"]),
    ("pair", "(i64, String)", &["pair_a"]),
    ("pairs", "Vec<(String, i64)>", &["pairs_a"]),
    ("map", "BTreeMap<String, i64>", &["map_a", "map_b"]),
    ("range", "Range<i64>", &["range_a"]),
    ("item", "Item", &["item_a", "item_b"]),
    ("items", "Vec<Item>", &["items_a"]),
    ("shape", "Shape", &["shape_a", "shape_b"]),
    ("tree", "Tree", &["tree_a", "tree_b"]),
    ("fun", "fn(i64) -> i64", &[]),
    ("thunk", "Thunk<i64>", &[]),
    ("unit", "Audited<i64>", &["unit_a"]),
];

#[derive(Clone, Copy)]
pub struct Form {
    /// `T` if it can have any type.
    ty: &'static str,
    pub source: &'static str,
    pub needs_machine: bool,
}

pub fn forms() -> Vec<Form> {
    let lines = include_str!("forms.txt").lines();
    lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .filter(|line| {
            cfg!(feature = "decimal") || !(line.starts_with("dec ") || line.contains("$dec"))
        })
        .map(|line| {
            let (ty, source) = line.trim_start_matches('~').split_once(' ').unwrap();
            Form {
                ty,
                source,
                needs_machine: line.starts_with('~'),
            }
        })
        .collect()
}

pub fn inputs() -> impl Iterator<Item = &'static str> {
    TYPES.iter().flat_map(|ty| ty.2).copied()
}

#[derive(Clone, Copy)]
struct Variable {
    name: &'static str,
    ty: &'static str,
    enters_units: bool,
}

pub struct Generator {
    rng: Rng,
    forms: Vec<Form>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            forms: forms(),
        }
    }

    pub fn any_form(&mut self) -> Form {
        let with_holes = self.forms.iter().filter(|form| form.source.contains('$'));
        *self.rng.choice(with_holes.collect::<Vec<_>>()).unwrap()
    }

    /// A block's body with this form on top, and at most `depth` more below it.
    pub fn body(&mut self, form: Form, depth: u32) -> String {
        let input = |ty, &name| Variable {
            name,
            ty,
            enters_units: true,
        };
        let scope: Vec<Variable> = (TYPES.iter())
            .flat_map(|&(ty, _, names)| names.iter().map(move |name| input(ty, name)))
            .collect();
        let ty = match form.ty {
            "T" => self.any_type(),
            own => own,
        };
        let term = self.fill(form, ty, &scope, depth);
        // Functions and delayed values can be compared only by what they give.
        match ty {
            "fun" => format!("({term})(int_a)"),
            "thunk" => format!("let t = {term}; (force(t), force(t))"),
            _ => term,
        }
    }

    fn any_type(&mut self) -> &'static str {
        self.rng.choice(TYPES).unwrap().0
    }

    fn term(&mut self, ty: &'static str, scope: &[Variable], depth: u32) -> String {
        let is_leaf = depth == 0 || self.rng.u8(..4) == 0;
        let variables: Vec<&Variable> = scope.iter().filter(|it| it.ty == ty).collect();
        if is_leaf && !variables.is_empty() {
            // The innermost variable is the one that the form around is about.
            let last = variables.len() - 1;
            return variables[self.rng.usize(..=last + 1).min(last)].name.into();
        }
        let wanted = if !is_leaf && self.rng.u8(..4) == 0 {
            "T"
        } else {
            ty
        };
        let fits = |form: &&Form| {
            form.ty == wanted && !form.needs_machine && form.source.contains('$') != is_leaf
        };
        let candidates: Vec<&Form> = self.forms.iter().filter(fits).collect();
        let form = *self.rng.choice(candidates).expect(ty);
        self.fill(form, ty, scope, depth.saturating_sub(1))
    }

    fn fill(&mut self, form: Form, own: &'static str, scope: &[Variable], depth: u32) -> String {
        let other = self.any_type();
        let resolve = |ty| match ty {
            "T" => own,
            "U" => other,
            _ => ty,
        };
        // The form may bind any name that it mentions.
        let mut unshadowed = scope.to_vec();
        unshadowed.retain(|variable| !mentions(form.source, variable.name));
        let (mut text, mut rest) = (String::new(), form.source);
        while let Some(mark) = rest.find(['$', '#']) {
            text += &rest[..mark];
            let (is_hole, after) = (rest[mark..].starts_with('$'), &rest[mark + 1..]);
            let end = after.find(|letter: char| !letter.is_ascii_alphabetic());
            let name;
            (name, rest) = after.split_at(end.unwrap_or(after.len()));
            if !is_hole {
                text += TYPES.iter().find(|ty| ty.0 == resolve(name)).unwrap().1;
                continue;
            }
            let mut inner = unshadowed.clone();
            if let Some(braced) = rest.strip_prefix('{') {
                let changes;
                (changes, rest) = braced.split_once('}').unwrap();
                for change in changes.split(',') {
                    change_scope(&mut inner, change, resolve);
                }
            }
            text += &format!("({})", self.term(resolve(name), &inner, depth));
        }
        text + rest
    }
}

pub fn mentions(source: &str, name: &str) -> bool {
    source
        .split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
        .any(|word| word == name)
}

fn change_scope(
    scope: &mut Vec<Variable>,
    change: &'static str,
    resolve: impl Fn(&'static str) -> &'static str,
) {
    match change.split_once([':', '!']) {
        Some((name, ty)) => scope.push(Variable {
            name,
            ty: resolve(ty),
            enters_units: change.contains('!'),
        }),
        None if change == "unit" => scope.retain(|variable| variable.enters_units),
        None => scope.clear(),
    }
}
