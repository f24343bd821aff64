//! What a program's variables, inputs and `fn` items are called in print.
//!
//! A program refers to them by number, so their names alone could mislead. One that shares its name
//! with another in sight is numbered: `limit#2`.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kind, Name, Pattern, Program, TermId, shape};

/// The words that Rust needs an `r#` before, to read them as names.
const KEYWORDS: [&str; 48] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// The name as Rust would have it written, so that `r#true` is not taken for `true`.
pub(crate) fn spelled(name: &str) -> Cow<'_, str> {
    if KEYWORDS.contains(&name) {
        format!("r#{name}").into()
    } else {
        name.into()
    }
}

#[derive(Default)]
pub(crate) struct Labels {
    pub inputs: Vec<Name>,
    pub items: Vec<Name>,
    /// What each binder binds. A variable, or a pattern that binds, has the one that it stands for.
    variables: FxHashMap<TermId, Vec<Name>>,
    /// How many variables refer to each binder.
    uses: FxHashMap<TermId, u32>,
}

impl Labels {
    /// The variables that this term binds or stands for.
    pub fn all(&self, term: TermId) -> &[Name] {
        self.variables.get(&term).map_or(&[], Vec::as_slice)
    }

    /// The same for a term that has one.
    pub fn of(&self, term: TermId) -> Name {
        self.all(term).first().cloned().unwrap_or_default()
    }

    pub fn uses(&self, binder: TermId) -> u32 {
        self.uses.get(&binder).copied().unwrap_or(0)
    }
}

/// How many things have each name, by what shows of it.
type Counts = FxHashMap<String, u32>;

/// Without the characters that Rust allows in a name and that take no room in print.
fn visible(name: &str) -> String {
    let is_blank = |letter: char| {
        matches!(letter, '\u{34F}' | '\u{115F}' | '\u{1160}' | '\u{17B4}' | '\u{17B5}'
            | '\u{180B}'..='\u{180F}' | '\u{200C}' | '\u{200D}' | '\u{3164}'
            | '\u{FE00}'..='\u{FE0F}' | '\u{FFA0}' | '\u{E0100}'..='\u{E01EF}')
    };
    name.replace(is_blank, "")
}

/// Counts one more of this name, and labels it. `outside` others have the name too.
fn label(name: &str, counts: &mut Counts, outside: u32) -> Name {
    let shown: String = visible(name);
    let reads_as_name: bool =
        super::name::is_path(&shown) && spelled(&shown) == visible(&spelled(name));
    let count: &mut u32 = counts.entry(shown).or_default();
    *count += 1;
    match *count + outside {
        1 if reads_as_name => spelled(name).into(),
        number => format!("{}#{number}", spelled(name)).into(),
    }
}

/// The name of a host function or a constructor, which is never numbered.
fn fixed_name(kind: &Kind) -> Option<&str> {
    if let Kind::Host { path: name, .. } | Kind::Pattern(Pattern::Variant(name)) = kind {
        Some(name)
    } else if let Kind::New(construction) = kind {
        Some(shape::constructor(&construction.written))
    } else {
        None
    }
}

struct Labeller<'p> {
    program: &'p Program,
    labels: Labels,
    /// Host functions, constructors and `fn` items, which are in sight everywhere.
    everywhere: Counts,
    /// Those and the inputs.
    with_inputs: Counts,
    /// For each name, and then for each input, the first input that has the name.
    first_named: FxHashMap<String, usize>,
    first_alike: Vec<usize>,
}

impl Program {
    pub fn labels(&self) -> &Labels {
        self.labels.get_or_init(|| {
            let mut labeller: Labeller<'_> = Labeller::new(self);
            labeller.label_within(Self::MAIN);
            self.items
                .iter()
                .for_each(|item| labeller.label_within(item.1));
            labeller.labels
        })
    }
}

impl<'p> Labeller<'p> {
    fn new(program: &'p Program) -> Self {
        let (mut labels, mut everywhere): (Labels, Counts) = Default::default();
        for term in &program.terms {
            everywhere.extend(fixed_name(&term.kind).map(|name| (visible(name), 1)));
            if let Kind::Var { binder, .. } = term.kind {
                *labels.uses.entry(binder).or_default() += 1;
            }
        }
        let items = program.items.iter();
        labels.items = items
            .map(|item| label(&item.0, &mut everywhere, 0))
            .collect();
        let mut with_inputs: Counts = everywhere.clone();
        let inputs = program.inputs.iter();
        labels.inputs = inputs
            .map(|input| label(input, &mut with_inputs, 0))
            .collect();
        let mut first_named: FxHashMap<String, usize> = FxHashMap::default();
        let first_alike: Vec<usize> = (program.inputs.iter().enumerate())
            .map(|(index, input)| *first_named.entry(visible(input)).or_insert(index))
            .collect();
        Self {
            program,
            labels,
            everywhere,
            with_inputs,
            first_named,
            first_alike,
        }
    }

    /// A `fn` captures nothing, so it sees only the inputs that it reads.
    fn inputs_in_sight(&self, root: TermId) -> FxHashSet<usize> {
        if root == Program::MAIN {
            return self.first_alike.iter().copied().collect();
        }
        let mut read: FxHashSet<usize> = FxHashSet::default();
        for term in &self.program.terms[root.index()..self.program.term(root).end as usize] {
            if let Kind::Input(index) = term.kind {
                read.insert(self.first_alike[index as usize]);
            }
        }
        read
    }

    /// How many things other than variables are in sight under this name.
    fn outside(&self, shown: &str, inputs: &FxHashSet<usize>) -> u32 {
        let counts: &Counts = match self.first_named.get(shown) {
            Some(input) if inputs.contains(input) => &self.with_inputs,
            _ => &self.everywhere,
        };
        counts.get(shown).copied().unwrap_or(0)
    }

    fn label_within(&mut self, root: TermId) {
        let program: &Program = self.program;
        let inputs: FxHashSet<usize> = self.inputs_in_sight(root);
        // Each variable in scope: its name, if that was counted, and its label.
        let mut scope: Vec<(Option<String>, Name)> = Vec::new();
        let mut counts: Counts = Counts::default();
        // Each open term, its next child, and how many variables are in scope around it.
        let mut open: Vec<(TermId, usize, usize)> = vec![(root, 0, 0)];
        while let Some((term, place, around)) = open.pop() {
            let kind: &Kind = program.kind(term);
            let Some(&child) = program.children(term).get(place) else {
                if let Kind::Var { index, .. } = *kind {
                    let own: Name = scope[around - 1 - index as usize].1.clone();
                    self.labels.variables.insert(term, vec![own]);
                }
                for name in scope.drain(around..).filter_map(|variable| variable.0) {
                    counts.entry(name).and_modify(|count| *count -= 1);
                }
                continue;
            };
            for name in kind.binders(place) {
                let variable: (Option<String>, Name) =
                    if &**name == "_" && self.labels.uses(term) == 0 {
                        (None, name.clone())
                    } else {
                        let shown: String = visible(name);
                        let outside: u32 = self.outside(&shown, &inputs);
                        (Some(shown), label(name, &mut counts, outside))
                    };
                self.labels
                    .variables
                    .entry(term)
                    .or_default()
                    .push(variable.1.clone());
                scope.push(variable);
            }
            if let (Kind::Arm(_), 1) = (kind, place) {
                self.label_pattern(term);
            }
            open.extend([(term, place + 1, around), (child, 0, scope.len())]);
        }
    }

    fn label_pattern(&mut self, arm: TermId) {
        let pattern: TermId = self.program.child(arm, 0);
        for term in (pattern.0..self.program.term(pattern).end).map(TermId) {
            if let Kind::Pattern(Pattern::Bind(slot, _)) = *self.program.kind(term) {
                let own: Name = self.labels.all(arm)[slot as usize].clone();
                self.labels.variables.insert(term, vec![own]);
            }
        }
    }
}
