//! Reads what `std::any::type_name` prints. Nothing of it is stored: it only chooses instructions,
//! and a name that is not understood makes a call a host call.

use cau_syntax::IntType;

use crate::program::routine::{Sort, Ty};

/// The segment that stands for `<A as B>` or `<impl B for A>`. Its arguments are `A` and `B`.
const QUALIFIED: &str = "<>";

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct TypeName(Vec<Segment>);

/// A reference, slice, array or tuple is one segment, named `&`, `&mut`, `[]`, its length or `()`.
#[derive(Clone, Debug, PartialEq)]
struct Segment {
    name: String,
    arguments: Vec<TypeName>,
}

fn take(text: &mut &str, prefix: &str) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

/// Everything up to the end of the type that the text starts within.
fn take_rest<'t>(text: &mut &'t str) -> &'t str {
    let (mut open, mut before): (usize, char) = (0, ' ');
    let end: Option<usize> = text.find(|letter: char| {
        let closes: bool = ")]".contains(letter) || letter == '>' && before != '-';
        let ends: bool = open == 0 && (closes || ",;".contains(letter));
        (open, before) = (
            (open + usize::from("<([".contains(letter))).saturating_sub(closes.into()),
            letter,
        );
        ends
    });
    let taken: &str;
    (taken, *text) = text.split_at(end.unwrap_or(text.len()));
    taken
}

impl TypeName {
    pub const NONE: Self = Self(Vec::new());

    pub fn parse(mut text: &str) -> Self {
        Self::read(&mut text)
    }

    fn one(name: &str, arguments: Vec<Self>) -> Self {
        Self(vec![Segment {
            name: name.into(),
            arguments,
        }])
    }

    fn read(text: &mut &str) -> Self {
        if take(text, "&") {
            if text.starts_with('\'') {
                *text = text.split_once(' ').map_or("", |own| own.1);
            }
            return Self::one(
                if take(text, "mut ") { "&mut" } else { "&" },
                vec![Self::read(text)],
            );
        } else if take(text, "(") {
            return Self::one("()", Self::read_list(text, ")"));
        } else if take(text, "[") {
            let item: Self = Self::read(text);
            let name: &str = if take(text, "; ") {
                take_rest(text)
            } else {
                "[]"
            };
            take(text, "]");
            return Self::one(name, vec![item]);
        } else if ["dyn ", "fn(", "for<", "unsafe ", "extern ", "*"]
            .iter()
            .any(|own| text.starts_with(own))
        {
            return Self::one(take_rest(text), Vec::new());
        }
        let mut segments: Vec<Segment> = Vec::new();
        while segments.is_empty() || take(text, "::") {
            let name: &str;
            (name, *text) = text.split_at(
                text.find(|letter| ":<>,;)] ".contains(letter))
                    .unwrap_or(text.len()),
            );
            segments.push(match take(text, "<") {
                true if name.is_empty() => Self::read_qualified(text),
                true => Segment {
                    name: name.into(),
                    arguments: Self::read_list(text, ">"),
                },
                false => Segment {
                    name: name.trim_start_matches("r#").into(),
                    arguments: Vec::new(),
                },
            });
        }
        segments.retain(|own| own.name != "{{constructor}}");
        Self(segments)
    }

    fn read_qualified(text: &mut &str) -> Segment {
        take(text, "impl ");
        let first: Self = Self::read(text);
        let arguments: Vec<Self> = if take(text, " for ") {
            vec![Self::read(text), first]
        } else if take(text, " as ") {
            vec![first, Self::read(text)]
        } else {
            vec![first]
        };
        take_rest(text);
        take(text, ">");
        Segment {
            name: QUALIFIED.into(),
            arguments,
        }
    }

    fn read_list(text: &mut &str, close: &str) -> Vec<Self> {
        let mut items: Vec<Self> = Vec::new();
        while !text.is_empty() && !take(text, close) {
            let (before, item): (usize, Self) = (text.len(), Self::read(text));
            items.extend((!item.last().starts_with('\'')).then_some(item));
            take_rest(text);
            take(text, ",");
            *text = if text.len() == before {
                ""
            } else {
                text.trim_start()
            };
        }
        items
    }

    pub fn last(&self) -> &str {
        self.0.last().map_or("", |own| &own.name)
    }

    pub fn arguments(&self) -> &[Self] {
        self.0.last().map_or(&[], |own| &own.arguments)
    }

    pub fn parent(mut self) -> Self {
        self.0.pop();
        // The body of an `async fn` is one.
        while self.0.pop_if(|own| own.name == "{{closure}}").is_some() {}
        self
    }

    /// For a function, the type that it is a method of.
    pub fn owner(&self) -> Option<Self> {
        let parent: Self = self.clone().parent();
        match parent.last() {
            QUALIFIED => parent.arguments().first().cloned(),
            name => name.starts_with(char::is_uppercase).then_some(parent),
        }
    }

    pub fn is_from(&self, crates: &[&str]) -> bool {
        self.0.len() > 1 && crates.contains(&self.0[0].name.as_str())
    }

    /// For a function, whether it is its owner's own, or of a trait from the same crate.
    pub fn is_declared_with_owner(&self) -> bool {
        let qualified: Option<&Segment> = self.0.iter().find(|own| own.name == QUALIFIED);
        let crates =
            |own: &Segment| Vec::from_iter(own.arguments.iter().map(|own| own.0.first().cloned()));
        qualified
            .map(crates)
            .is_none_or(|own| own.first() == own.last())
    }

    pub fn is_standard(&self) -> bool {
        self.is_from(&["core", "alloc", "std"])
    }

    pub fn has_module(&self, name: &str) -> bool {
        self.0.iter().any(|own| own.name == name)
    }

    /// Without references and smart pointers.
    pub fn peeled(&self) -> &Self {
        let is_pointer: bool = self.is_standard()
            && ["Box", "Rc", "Arc", "Cow"].contains(&self.last())
            || self.is_snapshot();
        let inner: Option<&Self> = self
            .arguments()
            .first()
            .filter(|_| is_pointer || self.last().starts_with('&'));
        inner.map_or(self, Self::peeled)
    }

    /// A `LazyLock` is `Data` only around one.
    fn is_snapshot(&self) -> bool {
        match self.last() {
            "LazyLock" => {
                self.is_standard()
                    && self
                        .arguments()
                        .first()
                        .is_some_and(|own| own.last() == "Snapshot" && own.is_snapshot())
            }
            name => name == "Snapshot" && self.is_from(&["cau_runtime"]),
        }
    }

    pub fn array_length(&self) -> Option<usize> {
        self.peeled().last().parse().ok()
    }

    /// Whether a value of it can change what another holds.
    pub fn lends_mutably(&self) -> bool {
        let is_own: bool = self.last() == "&mut"
            || (self.is_standard() || self.is_from(&["serde_json"]))
                && (self.last().ends_with("Mut") || self.last().ends_with("Entry"));
        is_own || self.arguments().iter().any(Self::lends_mutably)
    }

    pub fn has_closure(&self) -> bool {
        self.last() == "{{closure}}" || self.arguments().iter().any(Self::has_closure)
    }

    /// Without arguments.
    pub fn path(&self) -> String {
        Vec::from_iter(self.0.iter().map(|own| own.name.as_str())).join("::")
    }

    /// Its own path, and those of all types within it.
    pub fn paths(&self, all: &mut impl Extend<String>) {
        all.extend([self.path()]);
        self.arguments().iter().for_each(|own| own.paths(all));
    }

    pub fn classify(&self, is_data: &impl Fn(&str) -> bool) -> Ty {
        let own: &Self = self.peeled();
        let (sort, count): (Sort, usize) = own.sort(is_data);
        let arguments: Vec<Ty> = own
            .arguments()
            .iter()
            .take(count)
            .map(|inner| inner.classify(is_data))
            .collect();
        let has_key: bool = matches!(sort, Sort::Set | Sort::HashSet | Sort::Map | Sort::HashMap);
        let ty: Ty = Ty { sort, arguments };
        // Its items would be stale once the host had changed them.
        let is_unknown: bool = (has_key || sort == Sort::List)
            && ty.arguments.iter().any(|inner| inner.sort == Sort::Opaque);
        if is_unknown || has_key && !is_whole(ty.argument(0)) {
            Ty::of(Sort::Opaque)
        } else if !has_key || is_plain(ty.argument(0)) {
            ty
        } else {
            // The order of a user's keys is recorded, as that of a hash table is.
            let sort: Sort = if count == 1 {
                Sort::HashSet
            } else {
                Sort::HashMap
            };
            Ty { sort, ..ty }
        }
    }

    /// With its number of arguments.
    fn sort(&self, is_data: &impl Fn(&str) -> bool) -> (Sort, usize) {
        let is_iterator = || {
            [
                "iter",
                "slice",
                "str",
                "string",
                "vec",
                "vec_deque",
                "array",
                "option",
                "result",
                "btree",
                "hash",
                "vec_deque",
            ]
            .iter()
            .any(|own| self.has_module(own))
        };
        if let Some(own) = self.foreign().filter(|_| is_data(&self.path())) {
            return (Sort::Foreign(own), 0);
        }
        match (self.last(), self.0.len() == 1, self.is_standard()) {
            ("()", true, _) => (Sort::Tuple, usize::MAX),
            ("str", true, _) | ("String", _, true) => (Sort::Text, 0),
            (name, true, _) if name == "[]" || name.parse::<usize>().is_ok() => (Sort::List, 1),
            (name @ ("f32" | "f64" | "bool" | "char"), true, _) => {
                (Sort::named(name).unwrap_or(Sort::Opaque), 0)
            }
            (name, true, _) => (IntType::named(name).map_or(Sort::Opaque, Sort::Int), 0),
            ("{{closure}}", ..) => (Sort::Function, 0),
            ("Vec" | "VecDeque", _, true) => (Sort::List, 1),
            (name @ ("BTreeSet" | "HashSet" | "Option"), _, true) => {
                (Sort::named(name).unwrap_or(Sort::Opaque), 1)
            }
            (name @ ("BTreeMap" | "HashMap" | "Result"), _, true) => {
                (Sort::named(name).unwrap_or(Sort::Opaque), 2)
            }
            ("Entry", _, true) => (Sort::Entry, 1),
            ("Ordering", _, true) if self.has_module("cmp") => (Sort::Ordering, 0),
            (name, _, true) if name.starts_with("Range") && self.has_module("ops") => {
                (Sort::Range, 1)
            }
            (name, _, true)
                if is_iterator()
                    && name.starts_with(char::is_uppercase)
                    && !["Error", "Entry", "Hasher", "State"]
                        .iter()
                        .any(|own| name.ends_with(own)) =>
            {
                (Sort::Iterator, 0)
            }
            ("Decimal", ..) if cfg!(feature = "decimal") && self.is_from(&["rust_decimal"]) => {
                (Sort::Decimal, 0)
            }
            ("Audited", ..) if self.is_from(&["cau_runtime"]) => (Sort::Audited, 0),
            _ if is_data(&self.path()) && !self.is_from(&["cau_runtime", "chrono"]) => {
                (Sort::Own, 0)
            }
            _ => (Sort::Opaque, 0),
        }
    }
}

/// Whether its `==` and `<` are the standard ones throughout.
pub(super) fn is_plain(ty: &Ty) -> bool {
    use Sort::{HashMap, HashSet, List, Map, Option, Ordering, Range, Result, Set, Tuple};
    ty.sort.is_scalar()
        || matches!(ty.sort, Sort::Foreign(own) if own.is_plain())
        || matches!(
            ty.sort,
            Ordering | List | Set | HashSet | Map | HashMap | Option | Result | Tuple | Range
        ) && ty.arguments.iter().all(is_plain)
}

/// Whether a replay has all of a value of it.
pub(super) fn is_whole(ty: &Ty) -> bool {
    !matches!(
        ty.sort,
        Sort::Opaque | Sort::Function | Sort::Iterator | Sort::Entry | Sort::Audited
    ) && ty.arguments.iter().all(is_whole)
}
