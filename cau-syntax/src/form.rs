//! The forms of an audited function's code. They follow Rust's own syntax, so that an explanation
//! can show what was written.

use crate::named::named;

const MANY: usize = usize::MAX;

named! {
    /// The first word of a `rust` instruction's text.
    Form {
        fn arity() -> (usize, usize);
        // Definitions.
        Function "fn" => (1, MANY),
        Constant "const" => (1, 1),
        // Values.
        Literal "lit" => (0, 0),
        Tuple "tuple" => (0, MANY),
        Array "array" => (0, MANY),
        Repeat "repeat" => (2, 2),
        Map "map" => (0, MANY),
        Struct "struct" => (0, MANY),
        Range "range" => (0, 2),
        Closure "closure" => (1, MANY),
        Async "async" => (0, MANY),
        // Places.
        Var "var" => (0, 0),
        Field "field" => (1, 1),
        Deref "deref" => (1, 1),
        Borrow "ref" => (1, 1),
        BorrowMut "mut" => (1, 1),
        Peek "peek" => (1, 1),
        Poke "poke" => (1, 1),
        Assign "assign" => (2, 2),
        // Control.
        Block "block" => (0, MANY),
        Statement "semi" => (1, 1),
        Let "let" => (1, 3),
        If "if" => (2, 3),
        Test "test" => (2, 2),
        And "and" => (2, 2),
        Or "or" => (2, 2),
        Match "match" => (1, MANY),
        Arm "arm" => (2, 3),
        Matches "matches" => (2, 3),
        Loop "loop" => (1, 1),
        While "while" => (2, 2),
        For "for" => (3, 3),
        Break "break" => (0, 1),
        Continue "continue" => (0, 0),
        Return "return" => (0, 1),
        Try "try" => (1, 1),
        Assert "assert" => (0, 1),
        Await "await" => (1, 1),
        // The notations of a call. Their text says what is called.
        Path "path" => (0, 0),
        Call "call" => (0, MANY),
        Method "method" => (1, MANY),
        Infix "infix" => (2, 2),
        Prefix "prefix" => (1, 1),
        Compound "compound" => (2, 2),
        Index "index" => (2, 2),
        Cast "cast" => (1, 1),
        Macro "macro" => (0, MANY),
        Apply "apply" => (1, MANY),
        // Patterns.
        AnyPattern "p.any" => (0, 0),
        RestPattern "p.rest" => (0, 0),
        BindPattern "p.bind" => (0, 1),
        IsPattern "p.is" => (1, 1),
        RangePattern "p.range" => (1, 2),
        TuplePattern "p.tuple" => (0, MANY),
        ListPattern "p.list" => (0, MANY),
        VariantPattern "p.variant" => (0, MANY),
        FieldsPattern "p.fields" => (0, MANY),
        EitherPattern "p.either" => (2, MANY),
        RefPattern "p.ref" => (1, 1),
    }
}

impl Form {
    /// Whether it can have this many children.
    pub fn takes(self, children: usize) -> bool {
        (self.arity().0..=self.arity().1).contains(&children)
    }

    /// Whether it is a form of pattern.
    pub fn is_pattern(self) -> bool {
        self >= Self::AnyPattern
    }

    /// Whether `continue` can go back to it.
    pub fn is_loop(self) -> bool {
        matches!(self, Self::Loop | Self::While | Self::For)
    }
}

/// Each operator's method, its symbol and how tightly it binds. A compound one adds `_assign` and `=`.
pub const OPERATORS: [(&str, &str, u8); 18] = [
    ("eq", "==", 5),
    ("ne", "!=", 5),
    ("lt", "<", 5),
    ("le", "<=", 5),
    ("gt", ">", 5),
    ("ge", ">=", 5),
    ("bitor", "|", 6),
    ("bitxor", "^", 7),
    ("bitand", "&", 8),
    ("shl", "<<", 9),
    ("shr", ">>", 9),
    ("add", "+", 10),
    ("sub", "-", 10),
    ("mul", "*", 11),
    ("div", "/", 11),
    ("rem", "%", 11),
    ("neg", "-", 13),
    ("not", "!", 13),
];

/// Whether this is the method of a comparison operator.
pub fn is_comparison(method: &str) -> bool {
    OPERATORS[..6].iter().any(|operator| operator.0 == method)
}

/// Added to the number of a `?`'s node, to stand for the type that it returns.
pub const RETURNED: usize = 1 << 24;

/// The methods that go through a map or a set, and so need to know its order.
pub const ORDERED_METHODS: [&str; 10] = [
    "iter",
    "iter_mut",
    "into_iter",
    "keys",
    "into_keys",
    "values",
    "values_mut",
    "into_values",
    "drain",
    "retain",
];

/// The macros that only write a log, and so add nothing to a result.
pub const ONLOOKERS: [&str; 14] = [
    "trace",
    "debug",
    "info",
    "warn",
    "error",
    "log",
    "event",
    "print",
    "println",
    "eprint",
    "eprintln",
    "counter",
    "gauge",
    "histogram",
];
