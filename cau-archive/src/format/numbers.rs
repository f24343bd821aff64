//! A set of entries' numbers.

use std::fmt;

/// As stretches from a first to a last number, which ascend and do not touch.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Numbers(Vec<(u64, u64)>);

impl Numbers {
    /// Adds those from `first` to `last`.
    pub fn add(&mut self, first: u64, last: u64) {
        let start: usize = self
            .0
            .partition_point(|own| own.1.saturating_add(1) < first);
        let end: usize = self
            .0
            .partition_point(|own| own.0 <= last.saturating_add(1));
        if first <= last {
            let joined = self.0[start..end].iter().fold((first, last), |all, own| {
                (all.0.min(own.0), all.1.max(own.1))
            });
            self.0.splice(start..end, [joined]);
        }
    }

    /// Adds all of another set.
    pub fn join(&mut self, other: &Self) {
        other.0.iter().for_each(|own| self.add(own.0, own.1));
    }

    /// Whether it has any from `first` to `last`.
    pub fn meets(&self, first: u64, last: u64) -> bool {
        let next: Option<&(u64, u64)> = self.0.get(self.0.partition_point(|own| own.1 < first));
        next.is_some_and(|own| own.0 <= last)
    }

    /// Whether it has this one.
    pub fn contains(&self, number: u64) -> bool {
        self.meets(number, number)
    }

    /// Those that the other set lacks.
    #[must_use]
    pub fn without(&self, other: &Self) -> Self {
        let mut rest: Self = Self::default();
        for &(mut first, last) in &self.0 {
            let gaps = &other.0[other.0.partition_point(|own| own.1 < first)..];
            for gap in gaps.iter().take_while(|own| own.0 <= last) {
                rest.add(first, gap.0.saturating_sub(1));
                first = gap.1.saturating_add(1);
            }
            rest.add(first, last);
        }
        rest
    }

    /// How many it has.
    pub fn count(&self) -> u64 {
        self.0.iter().map(|own| own.1 - own.0 + 1).sum()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each with its first and its last number.
    pub fn stretches(&self) -> &[(u64, u64)] {
        &self.0
    }

    /// In ascending order.
    pub fn iter(&self) -> impl Iterator<Item = u64> {
        self.0.iter().flat_map(|own| own.0..=own.1)
    }
}

impl FromIterator<(u64, u64)> for Numbers {
    fn from_iter<I: IntoIterator<Item = (u64, u64)>>(stretches: I) -> Self {
        let mut all: Self = Self::default();
        stretches.into_iter().for_each(|own| all.add(own.0, own.1));
        all
    }
}

/// The first few, as in `3, 7-9 and 12 more`.
impl fmt::Display for Numbers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shown, rest) = self.0.split_at(self.0.len().min(8));
        let stretch = |own: &(u64, u64)| {
            if own.0 == own.1 {
                own.0.to_string()
            } else {
                format!("{}-{}", own.0, own.1)
            }
        };
        f.write_str(&Vec::from_iter(shown.iter().map(stretch)).join(", "))?;
        match Self(rest.to_vec()).count() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_a_set() {
        let set = |bits: u32| {
            Numbers::from_iter(
                (1..8)
                    .rev()
                    .filter(|own| bits >> own & 1 == 1)
                    .map(|own| (own, own)),
            )
        };
        for (a, b) in (0..256)
            .step_by(2)
            .flat_map(|a| (0..256).step_by(2).map(move |b| (a, b)))
        {
            let mut both = set(a);
            both.join(&set(b));
            assert_eq!((both, set(a).without(&set(b))), (set(a | b), set(a & !b)));
            assert_eq!(set(a).count(), u64::from(a.count_ones()));
            assert_eq!(set(a).meets(3, 4), a & 0b11000 != 0);
        }
    }
}
