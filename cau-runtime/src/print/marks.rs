//! The structure of printed code. A printer writes one line, and marks where it may be broken.

/// A stretch of code whose breaks are taken together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Group {
    /// Statements without braces around them.
    #[cfg(feature = "records")]
    Top,
    /// Always broken.
    Lines,
    /// Braces that stay on a line if they fit.
    Braces,
    /// An `if` and its `else`.
    Choice,
    Parameters,
    Arguments,
    Array,
    Fields,
    /// Fields and method calls in a row.
    Chain,
    /// Operands of this operator.
    Operators(&'static str),
    /// What follows `=`.
    Value,
    Closure(Body),
    Arm(Body),
}

/// What the body of a closure or an arm is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Body {
    Block,
    /// It has braces of its own at its end, as a `match` does.
    Braced,
    /// It gets braces when it is broken.
    Bare,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Open(Group),
    Close,
    /// A line may begin here, one level in.
    Break,
    /// One must.
    Line,
    /// A line may begin here, at the group's own level.
    End,
    /// The same, after a trailing comma.
    EndOfItems,
    /// Before the `{` of an `if`, a `match` or a loop, which a broken head sends to the next line.
    Brace,
    /// Code that runs only if the term or node `body` does. It is a branch of `choice`.
    Enter {
        body: u32,
        choice: Option<u32>,
    },
    Leave,
}

/// Each with its offset in the text, in order.
pub(super) type Marks = Vec<(usize, Mark)>;
