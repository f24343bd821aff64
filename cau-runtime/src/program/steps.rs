//! Which named steps a run has taken, where the places of its host calls show that without a replay.

use cau_syntax::Strategy;
use cau_syntax::fuel::FREE_NAMES;

use super::{Kind, Name, NamedStep, Program};

/// Each name in a program, with a bit for each host call that has it. `None` if a note or a `fn`
/// item has it, or a call without a bit of its own.
pub(super) type Steps = Box<[(Name, Option<u64>)]>;

impl Program {
    /// Whether a run has a step of this name in its unit, given a bit for each place of the first
    /// `places` at which it called the host. The run must draw on no other.
    #[inline]
    pub fn has_step(&self, name: &str, called: u64, places: u32) -> Option<bool> {
        let steps: &Steps = self
            .steps
            .get_or_init(|| self.find_steps(places))
            .as_ref()?;
        let own: Option<&(Name, Option<u64>)> = steps.iter().find(|own| *own.0 == *name);
        own.map_or(Some(false), |own| Some(own.1? & called != 0))
    }

    /// `None` unless the program is one unit that takes every step at once and for itself.
    fn find_steps(&self, places: u32) -> Option<Steps> {
        let is_plain: bool = self.strategy == Strategy::Value
            && self.aliases.is_empty()
            && self.routines.definitions.is_empty()
            && matches!(self.kind(Self::MAIN), Kind::Unit(_));
        is_plain.then_some(())?;
        let mut steps: Vec<(Name, Option<u64>)> = Vec::new();
        for kind in self.ids().skip(1).map(|id| self.kind(id)) {
            if matches!(
                kind,
                Kind::Unit(_) | Kind::Delay(..) | Kind::Inspect(_) | Kind::Observe(_)
            ) {
                return None;
            }
            let Some((NamedStep { name, .. }, site)) = named_step(kind) else {
                continue;
            };
            let bit: Option<u64> = site.filter(|&site| site < places).map(|site| 1 << site);
            match steps.iter_mut().find(|own| own.0 == *name) {
                Some((_, bits)) => *bits = bits.zip(bit).map(|(bits, bit)| bits | bit),
                None => steps.push((name.clone(), bit)),
            }
            // Joining more would cost fuel.
            (steps.len() <= FREE_NAMES).then_some(())?;
        }
        Some(steps.into())
    }
}

/// With its place, if it is a host call.
fn named_step(kind: &Kind) -> Option<(&NamedStep, Option<u32>)> {
    if let Kind::Host { step, site, .. } = kind {
        Some((step, Some(*site)))
    } else if let Kind::Note(step) = kind {
        Some((step, None))
    } else if let Kind::Lam(lambda) = kind {
        Some((lambda.completes.as_ref()?, None))
    } else {
        None
    }
}
