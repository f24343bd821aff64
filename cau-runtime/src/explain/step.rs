//! One line of a story, in pieces that a format can lay out.

use std::fmt;

/// What a step is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum StepKind {
    Binding,
    Decision,
    Call,
    Answer,
    Note,
    Expression,
    Hidden,
}

/// One line of a story. The steps after it with a higher level are its details.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Step {
    pub level: usize,
    /// When it began, on the clock that snapshots use.
    pub time: u64,
    pub kind: StepKind,
    pub sentence: Sentence,
    /// Set if the result is known not to depend on it.
    pub is_idle: bool,
    /// The rows of its story's inputs that fed it, if `Options::links` asks for them.
    pub fed_by: Vec<std::ops::Range<usize>>,
}

/// It prints as `lead`, the stages of `working` and then `value` with arrows between, and `remark`.
#[derive(Clone, Debug, Default)]
pub struct Sentence {
    /// For a note, its label in quotes. It is also part of the other text.
    pub label: Option<String>,
    /// What the expression is for, such as `total = ` or `if `.
    pub lead: String,
    /// The expression, and perhaps the same on the values of its operands.
    pub working: Vec<String>,
    /// What that came to, unless the expression says so itself.
    pub value: Option<String>,
    /// What follows from it, such as `, which decides it`.
    pub remark: String,
}

impl Sentence {
    /// All that stands before the value, with the last arrow.
    pub fn before_value(&self) -> String {
        let arrow = if self.value.is_some() { " → " } else { "" };
        format!("{}{}{arrow}", self.lead, self.working.join(" → "))
    }

    /// The last of several stages is the value. None is said twice.
    pub(super) fn of(stages: impl IntoIterator<Item = String>) -> Self {
        let mut working: Vec<String> = stages.into_iter().collect();
        working.dedup();
        let value = (working.len() > 1).then(|| working.pop()).flatten();
        Self {
            working,
            value,
            ..Self::default()
        }
    }

    pub(super) fn after(self, lead: impl Into<String>) -> Self {
        Self {
            lead: lead.into() + &self.lead,
            ..self
        }
    }

    pub(super) fn and(mut self, remark: &str) -> Self {
        self.remark += remark;
        self
    }
}

impl fmt::Display for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.value.as_deref().unwrap_or_default();
        write!(f, "{}{value}{}", self.before_value(), self.remark)
    }
}
