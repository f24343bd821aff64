//! Writes one unit's trail as it happens, in constant time a step and without normalising.

use cau_syntax::Arm;
use smallvec::SmallVec;

use super::node::{Form, Node, Pair, Rule};
use super::{Graph, Splice, Trail};
use crate::base::heap::Shared;

/// Small trails are not worth a cache.
const CACHE_AFTER: usize = 256;
const FIRST_PAIRS: usize = 32;
const CACHE_BITS: u32 = 12;
const FIXED_SLOTS: usize = 256;
const FIXED_RULES: [usize; 2] = [Rule::Beta as usize, Rule::Delta as usize];

#[derive(Default)]
pub(crate) struct Builder {
    /// When off, every trail is `r`: the run is only after its value.
    recording: bool,
    pairs: Vec<Pair>,
    splices: Vec<Splice>,
    /// Nodes that the splices stand for, besides the histories in them.
    spliced_nodes: usize,
    /// The steps that it has taken itself, which are too few to overflow, and those in the splices.
    counts: [u64; 4],
    spliced_counts: [u64; 4],
    /// Recently made pairs by hash. Recursion repeats itself, so most pairs are found here.
    recent: Vec<u32>,
    /// Trails that are always the same, by key.
    fixed: Vec<Fixed>,
}

#[derive(Clone, Copy)]
struct Fixed {
    key: usize,
    node: Node,
    /// Its `β` and `δ` steps; it has no others.
    steps: [u32; 2],
}

impl Builder {
    pub fn new(recording: bool) -> Self {
        Self {
            recording,
            ..Self::default()
        }
    }

    pub fn is_recording(&self) -> bool {
        self.recording
    }

    /// The nodes stored so far.
    #[inline]
    pub fn size(&self) -> usize {
        self.pairs.len() + self.spliced_nodes
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.pairs.capacity() * size_of::<Pair>()
            + self.splices.capacity() * size_of::<Splice>()
            + size_of_val(&*self.recent)
            + size_of_val(&*self.fixed)
    }

    /// How far it has come.
    pub fn mark(&self) -> (usize, [u64; 4]) {
        (self.pairs.len(), self.counts)
    }

    /// Takes back the steps since the mark, among which is no splice.
    pub fn undo(&mut self, (pairs, counts): (usize, [u64; 4])) {
        if pairs < self.pairs.len() {
            self.pairs.truncate(pairs);
            self.fixed.iter_mut().for_each(|own| own.key = 0);
        }
        self.counts = counts;
    }

    #[inline(always)]
    fn pair(&mut self, form: Form, pair: Pair) -> Node {
        let slot = (Node::hash_pair(pair) >> (64 - CACHE_BITS)) as usize;
        if let Some(&index) = self.recent.get(slot)
            && self.pairs.get(index as usize) == Some(&pair)
        {
            return Node::new(form, index as usize);
        }
        self.store(form, pair, slot)
    }

    #[inline(never)]
    fn store(&mut self, form: Form, pair: Pair, slot: usize) -> Node {
        let index = self.pairs.len();
        if index == 0 {
            self.pairs.reserve(FIRST_PAIRS);
        }
        self.pairs.push(pair);
        match self.recent.get_mut(slot) {
            Some(entry) => *entry = index as u32,
            None if index >= CACHE_AFTER => {
                self.recent = vec![0; 1 << CACHE_BITS];
                self.fixed = vec![
                    Fixed {
                        key: 0,
                        node: Node::REFL,
                        steps: [0; 2]
                    };
                    FIXED_SLOTS
                ];
            }
            None => {}
        }
        Node::new(form, index)
    }

    /// A trail of `β` and `δ` steps that `build` makes the same way each time for this key.
    #[inline(always)]
    pub fn fixed(&mut self, key: usize, build: impl FnOnce(&mut Self) -> Node) -> Node {
        match self.fixed.get(key % FIXED_SLOTS) {
            Some(&Fixed {
                key: own,
                node,
                steps,
            }) if own == key => {
                for (rule, added) in FIXED_RULES.into_iter().zip(steps) {
                    self.counts[rule] += u64::from(added);
                }
                node
            }
            _ if !self.recording => Node::REFL,
            _ => self.fix(key, build),
        }
    }

    #[inline(never)]
    fn fix(&mut self, key: usize, build: impl FnOnce(&mut Self) -> Node) -> Node {
        let before: [u64; 4] = self.counts;
        let node: Node = build(self);
        let steps: [u32; 2] = FIXED_RULES.map(|rule| (self.counts[rule] - before[rule]) as u32);
        if let Some(entry) = self.fixed.get_mut(key % FIXED_SLOTS) {
            *entry = Fixed { key, node, steps };
        }
        node
    }

    #[inline(always)]
    pub fn then(&mut self, first: Node, second: Node) -> Node {
        match (first, second) {
            (Node::REFL, only) | (only, Node::REFL) => only,
            _ => self.pair(Form::Trans, [first, second]),
        }
    }

    /// `before`, and then one step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(&mut self, before: Node, rule: Rule) -> Node {
        if !self.recording {
            return Node::REFL;
        }
        self.counts[rule as usize] += 1;
        self.then(before, Node::step(rule))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn congruence(&mut self, form: Form, pair: Pair) -> Node {
        if pair == [Node::REFL; 2] {
            Node::REFL
        } else {
            self.pair(form, pair)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn app(&mut self, function: Node, argument: Node) -> Node {
        self.congruence(Form::App, [function, argument])
    }

    /// `function` applied to operands that have not moved yet.
    #[inline]
    pub fn app_idle(&mut self, function: Node, operands: usize) -> Node {
        (0..operands).fold(function, |spine, _| self.app(spine, Node::REFL))
    }

    pub fn let_bang(&mut self, unit: Node, body: Node) -> Node {
        self.congruence(Form::LetBang, [unit, body])
    }

    pub fn lam(&mut self, body: Node) -> Node {
        self.congruence(Form::Lam, [body, Node::REFL])
    }

    /// The nine arms of an inspection. A tenth, for `δ`, is an operand of the inspection.
    pub fn branches(&mut self, arms: &[Node; Arm::COUNT], has_delta_arm: bool) -> Node {
        let nine = (arms[..Arm::OF_THE_PAPER.len()].iter().rev()).fold(Node::REFL, |rest, &arm| {
            self.congruence(Form::Branches, [arm, rest])
        });
        if has_delta_arm {
            self.app(nine, arms[Arm::Delta as usize])
        } else {
            nine
        }
    }

    /// Delayed extraction: `template` with a history at each of its holes, not written out.
    pub fn splice(&mut self, template: &Template, fills: SmallVec<[Trail; 1]>) -> Node {
        if fills.iter().all(Trail::is_empty) {
            return Node::REFL;
        }
        for (fill, &uses) in fills.iter().zip(&template.uses) {
            for (count, added) in self.spliced_counts.iter_mut().zip(fill.0.counts) {
                *count = count.saturating_add(added.saturating_mul(uses));
            }
        }
        self.spliced_nodes += template.size + fills.len();
        self.splices.push(Splice {
            shape: template.shape.clone(),
            fills,
        });
        Node::new(Form::Splice, self.splices.len() - 1)
    }

    /// The trail so far, while the unit goes on.
    pub fn snapshot(&self, root: Node) -> Trail {
        let (pairs, splices) = (self.pairs.as_slice().into(), self.splices.as_slice().into());
        Trail(Shared::new(Graph {
            root,
            pairs,
            splices,
            counts: self.all_counts(),
        }))
    }

    fn all_counts(&self) -> [u64; 4] {
        std::array::from_fn(|rule| self.counts[rule].saturating_add(self.spliced_counts[rule]))
    }

    pub fn finish(self, root: Node) -> Trail {
        let counts: [u64; 4] = self.all_counts();
        let (pairs, splices) = (self.pairs.into(), self.splices.into());
        Trail(Shared::new(Graph {
            root,
            pairs,
            splices,
            counts,
        }))
    }
}

/// The shape of a term, with a hole wherever a `let!` variable stands.
pub(crate) struct Template {
    shape: Trail,
    /// How often each hole occurs.
    uses: Vec<u64>,
    /// The nodes of the shape, unshared.
    size: usize,
}

impl Template {
    /// That of a body which is its one variable.
    pub fn variable() -> &'static Self {
        static VARIABLE: std::sync::OnceLock<Template> = std::sync::OnceLock::new();
        VARIABLE.get_or_init(|| Self::new(Builder::new(true), Node::hole(0), vec![1], 0))
    }

    pub fn new(builder: Builder, root: Node, uses: Vec<u64>, size: usize) -> Self {
        Self {
            shape: builder.finish(root),
            uses,
            size,
        }
    }
}
