//! A program is its terms in prefix order, one instruction each. `docs/format.md` says what each
//! opcode's number and text mean.

use std::borrow::Cow;

use crate::named::named;

/// The most instructions that a program may have.
pub const MAX_INSTRUCTIONS: usize = 200_000;

/// One term, without its children.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Instruction<'t> {
    pub opcode: Opcode,
    pub number: u32,
    pub text: Cow<'t, str>,
}

impl<'t> Instruction<'t> {
    /// An opcode that has no use for a number or a text takes 0 or `""`.
    pub fn new(opcode: Opcode, number: u32, text: impl Into<Cow<'t, str>>) -> Self {
        let text = text.into();
        Self {
            opcode,
            number,
            text,
        }
    }
}

named! {
    /// The kind of an instruction.
    Opcode {
        // Literals.
        Int "int",
        Float "float",
        Bool "bool",
        Char "char",
        Str "str",
        Decimal "dec",
        // The paper's forms.
        Var "var",
        Lam "lam",
        Apply "apply",
        Open "open",
        Unit "unit",
        Inspect "inspect",
        // Extensions.
        Input "input",
        Item "item",
        Let "let",
        If "if",
        And "and",
        Or "or",
        Match "match",
        Arm "arm",
        Op "op",
        Field "field",
        Tuple "tuple",
        List "list",
        New "new",
        Host "host",
        TriedHost "host?",
        Note "note",
        History "history",
        Chain "chain",
        Thunk "thunk",
        Lazy "lazy",
        Rec "rec",
        Force "force",
        Observe "observe",
        // Patterns.
        AnyPattern "p.any",
        RestPattern "p.rest",
        BindPattern "p.bind",
        IsPattern "p.is",
        RangePattern "p.range",
        TuplePattern "p.tuple",
        ListPattern "p.list",
        VariantPattern "p.variant",
        FieldsPattern "p.fields",
        EitherPattern "p.either",
        // Declarations, which follow the main term.
        Define "define",
        Name "name",
        Strategy "strategy",
        // Format version 2: two terms, and two declarations.
        Fit "fit",
        TypedOp "op.typed",
        Influence "influence",
        Alias "alias",
        // The call of an audited function, and one form of its code.
        Routine "routine",
        Rust "rust",
    }
}

named! {
    /// When arguments are evaluated. A program states it only if it is not by value.
    #[derive(Default)]
    Strategy {
        #[default] Value "value",
        Name "name",
        Need "need",
    }
}

named! {
    /// The text of a `p.range` instruction.
    Bounds {
        fn facts() -> [bool; 3];
        From "a.." => [true, false, false],
        To "..b" => [false, true, false],
        ToInclusive "..=b" => [false, true, true],
        Both "a..b" => [true, true, false],
        BothInclusive "a..=b" => [true, true, true],
    }
}

impl Bounds {
    /// `None` unless Rust has such a pattern.
    pub fn new(has_start: bool, has_end: bool, is_inclusive: bool) -> Option<Self> {
        let wanted = [has_start, has_end, is_inclusive];
        Self::ALL.into_iter().find(|own| own.facts() == wanted)
    }

    /// Whether its first child is a lower bound.
    pub const fn has_start(self) -> bool {
        self.facts()[0]
    }

    /// Whether its last child is an upper bound.
    pub const fn has_end(self) -> bool {
        self.facts()[1]
    }

    /// Whether the upper bound matches too.
    pub const fn is_inclusive(self) -> bool {
        self.facts()[2]
    }
}

impl Opcode {
    /// The first version of the file format that has it.
    pub fn format_version(self) -> u32 {
        if self <= Self::Strategy { 1 } else { 2 }
    }
}
