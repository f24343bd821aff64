//! What a run leaves behind.

use std::fmt;

use super::flatten;
use super::store::File;
use crate::error::Error;

/// The result of a run and what was observed. A run that failed or was cut off keeps its
/// observations.
#[derive(Clone, PartialEq)]
pub struct Outcome {
    pub(super) value: Result<String, Error>,
    pub(super) file: File,
}

/// What one evaluation of `observe` saw. It prints as `-- label`, with the value on the next line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    label: String,
    value: String,
}

impl Outcome {
    /// The result, with `_` for fields that were not demanded and `<function>` for functions.
    ///
    /// # Errors
    ///
    /// `BlackHole`, `NotAFunction`, `Type`, `Overflow` or `DivisionByZero` if the run got stuck,
    /// and `Limit`, `TooDeep` or `TooLarge` if it was cut off.
    pub fn value(&self) -> Result<&str, Error> {
        self.value.as_deref().map_err(Error::clone)
    }

    /// The lines of the annotation file.
    pub fn annotations(&self) -> Vec<String> {
        self.file.lines.iter().map(ToString::to_string).collect()
    }

    /// The file flattened as Hood prints it. The observation that began last comes first.
    pub fn observations(&self) -> Vec<Observation> {
        observations(&self.file)
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Outcome");
        fields
            .field("value", &self.value)
            .field("annotations", &self.annotations())
            .finish()
    }
}

impl Observation {
    /// The label given to `observe`.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// What was demanded, on one line, such as `3 : _ : []` or `{ \ 34 -> 3, \ 340 -> 34 }`. The
    /// latest call of a function comes first. The text is cut with `…` after a mebibyte.
    pub fn value(&self) -> &str {
        &self.value
    }
}

impl fmt::Display for Observation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "-- {}\n{}", self.label, self.value)
    }
}

fn observations(file: &File) -> Vec<Observation> {
    let trees = flatten::trees(file).into_iter();
    trees
        .map(|(label, seen)| Observation {
            label: label.to_string(),
            value: flatten::text(&seen),
        })
        .collect()
}

/// The result, if there is one, and then the observations.
pub(super) fn summary(value: Option<&str>, file: &File) -> Option<String> {
    let observations = observations(file)
        .into_iter()
        .map(|observation| observation.to_string());
    let parts: Vec<String> = value
        .map(String::from)
        .into_iter()
        .chain(observations)
        .collect();
    (!parts.is_empty()).then(|| parts.join("\n"))
}
