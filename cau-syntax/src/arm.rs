//! The arms of an inspection.

use crate::named::named;

named! {
    /// An arm of `inspect`. They are evaluated in this order.
    Arm {
        fn children() -> usize;
        Refl "r" => 0,
        Trans "t" => 2,
        Beta "beta" => 0,
        BetaBang "beta_bang" => 0,
        Inspect "ti" => 0,
        Lam "lam" => 1,
        App "app" => 2,
        LetBang "let_bang" => 2,
        Branches "tb" => 9,
        Delta "delta" => 0,
    }
}

impl Arm {
    /// How many there are.
    pub const COUNT: usize = Self::ALL.len();
    /// Those of the paper, which an inspection without `..` must have.
    pub const OF_THE_PAPER: &[Self] = Self::ALL.split_at(Self::Delta as usize).0;
    /// Those that `..` fills the others from.
    pub const REQUIRED: &[Self] = &[Self::Refl, Self::Trans];

    /// One for each child of the node that it stands for.
    pub const fn parameters(self) -> usize {
        self.children()
    }
}

/// The arms that an inspection writes out, as the number of its instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arms(u16);

impl Arms {
    /// `None` if it has an unknown arm, or lacks a required one.
    pub fn from_number(number: u32) -> Option<Self> {
        let arms = Self(number as u16);
        (number < 1 << Arm::COUNT && arms.has_all(Arm::REQUIRED)).then_some(arms)
    }

    /// A bit for each arm.
    pub fn number(self) -> u32 {
        self.0.into()
    }

    /// Whether this arm is written.
    pub fn has(self, arm: Arm) -> bool {
        self.0 >> arm as u16 & 1 == 1
    }

    /// Whether all these are.
    pub fn has_all(self, arms: &[Arm]) -> bool {
        arms.iter().all(|&arm| self.has(arm))
    }

    /// In their order of evaluation.
    pub fn iter(self) -> impl Iterator<Item = Arm> {
        Arm::ALL.into_iter().filter(move |&arm| self.has(arm))
    }
}

impl FromIterator<Arm> for Arms {
    fn from_iter<I: IntoIterator<Item = Arm>>(arms: I) -> Self {
        Self(arms.into_iter().fold(0, |bits, arm| bits | 1 << arm as u16))
    }
}
