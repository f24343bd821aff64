//! Where a `&mut` points: a variable, and a path into its value.

use std::cell::RefCell;
use std::ops::Range;

use smallvec::SmallVec;

use super::datum::MAX_NESTING;
use super::{Datum, Tag, unfit};
use crate::base::fault::Fallible;
use crate::base::heap::{Shared, Weigh};
use crate::base::limits::Budget;

pub(crate) type Variable = Shared<RefCell<Datum>>;

impl Weigh for RefCell<Datum> {}

#[derive(Clone)]
pub(crate) struct Place {
    pub variable: Variable,
    path: SmallVec<[u32; 4]>,
    /// For a slice, which items of the list at the path.
    window: Option<Range<usize>>,
}

impl Weigh for Place {
    fn owned_bytes(&self) -> usize {
        self.path.len() * size_of::<u32>()
    }
}

impl Place {
    pub fn of(variable: Variable) -> Self {
        Self {
            variable,
            path: SmallVec::new(),
            window: None,
        }
    }

    /// A new variable with this value.
    pub fn holding(value: Datum) -> Self {
        Self::of(Shared::new(RefCell::new(value)))
    }

    fn offset(&self) -> usize {
        self.window.as_ref().map_or(0, |window| window.start)
    }

    pub fn child(&self, index: usize) -> Self {
        let mut child: Self = Self {
            window: None,
            ..self.clone()
        };
        child.path.push((self.offset() + index) as u32);
        child
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        let window = Some(self.offset() + range.start..self.offset() + range.end);
        Self {
            window,
            ..self.clone()
        }
    }

    /// The list that it is a slice of, or else itself.
    pub fn unsliced(self) -> Self {
        Self {
            window: None,
            ..self
        }
    }

    /// The value at the path, without regard to any window.
    pub fn whole(&self, budget: &Budget) -> Fallible<Datum> {
        budget.check(budget.spend(self.path.len() as u64 / 4))?;
        let root = self.variable.borrow();
        let found = (self.path.iter()).try_fold(&*root, |own, &index| {
            own.through().items().get(index as usize)
        });
        found.cloned().ok_or_else(unfit)
    }

    /// How many children the value has.
    pub fn len(&self, budget: &Budget) -> Fallible<usize> {
        match &self.window {
            Some(window) => Ok(window.len()),
            None => Ok(self.whole(budget)?.items().len()),
        }
    }

    pub fn read(&self, budget: &Budget) -> Fallible<Datum> {
        let whole: Datum = self.whole(budget)?;
        let Some(window) = self.window.clone() else {
            return Ok(whole);
        };
        budget.check(budget.spend(window.len() as u64))?;
        Ok(Datum::group(
            Tag::List,
            whole.items().get(window).ok_or_else(unfit)?.to_vec(),
        ))
    }

    /// Puts a value there, and gives the one that was.
    pub fn replace(&self, value: Datum, budget: &Budget) -> Fallible<Datum> {
        budget.check(budget.spend(self.path.len() as u64 / 4))?;
        let mut root = self.variable.borrow_mut();
        let mut own: &mut Datum = &mut root;
        for &index in &self.path {
            own = own
                .items_mut(budget)?
                .get_mut(index as usize)
                .ok_or_else(unfit)?;
        }
        let Some(window) = self.window.clone() else {
            return Ok(std::mem::replace(own, value));
        };
        budget.check(budget.spend(window.len() as u64))?;
        let items = own.items_mut(budget)?.get_mut(window);
        let items: &mut [Datum] = items
            .filter(|own| own.len() == value.items().len())
            .ok_or_else(unfit)?;
        let old: Vec<Datum> = items.to_vec();
        items.clone_from_slice(value.items());
        Ok(Datum::list(old))
    }

    /// The value, so that it can be changed without a copy. It must be put back.
    pub fn take(&self, budget: &Budget) -> Fallible<Datum> {
        if self.window.is_some() {
            self.read(budget)
        } else {
            self.replace(Datum::NOTHING, budget)
        }
    }

    /// Where the reference that is here points, if one is.
    pub fn pointee(&self, budget: &Budget) -> Fallible<Option<Self>> {
        Ok(if let Datum::Ref(inner) = self.whole(budget)? {
            Some((*inner).clone())
        } else {
            None
        })
    }

    /// The place at the end of all references from here.
    pub fn followed(mut self, budget: &Budget) -> Fallible<Self> {
        for _ in 0..MAX_NESTING {
            match self.pointee(budget)? {
                Some(inner) => self = inner,
                None => return Ok(self),
            }
        }
        Err(unfit())
    }
}
