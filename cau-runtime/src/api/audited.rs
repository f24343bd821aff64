use std::fmt;

use super::Error;
use crate::base::fault::{ErrorKind, Fault};
use crate::border::data::{Data, Decoder, Encoder};
use crate::border::fast::literals::KnownView;
use crate::border::fast::{Cx, Unit, View};
use crate::explain::{Explanation, Observations};
use crate::machine::Detail;
use crate::print::readable;
use crate::program::routine::OPAQUE;
use crate::program::rust_type::{Head, RustType};
use crate::run::{Origin, Provenance, Token};
use crate::trail::Trail;
use crate::value::Val;

const DEBUG_BYTES: usize = 1 << 16;

/// A value with the history of how it came about: what `!{ … }` gives.
///
/// It holds the value, and a snapshot of the block's inputs and of its host functions'
/// answers. The trail and the explanation are worked out from those when you ask. Open it in
/// another block with `let!`, and its history becomes part of that one's.
///
/// ```
/// use cau::{Audited, cau};
///
/// let net: Audited<i64> = cau! { !{ 4 * 25 } }?;
/// let gross = cau! { !{ let! n = net; n + 19 } }?;
/// assert_eq!(*gross.value(), 119);
/// assert_eq!(gross.trail()?.to_string(), "t(β!, t(app(app(r, δ), r), δ))");
/// # Ok::<(), cau::Error>(())
/// ```
#[derive(Clone)]
pub struct Audited<T> {
    pub(crate) value: T,
    pub(crate) provenance: Provenance,
}

impl<T> Audited<T> {
    /// The value.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The value, without its history.
    pub fn into_value(self) -> T {
        self.value
    }

    /// The trail. The first call replays the run, calling no host function; later ones are free.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Limit`] if the trail does not fit the run's limits, and
    /// [`ErrorKind::Mismatch`] if the replay disagrees with the value.
    pub fn trail(&self) -> Result<Trail, Error> {
        if let Val::Unit(unit) = &self.provenance.origin().value(Detail::Trails)?
            && let Some(trail) = &unit.trail
        {
            return Ok(trail.clone());
        }
        Err(Fault::new(ErrorKind::Mismatch, "a replay gives no unit").into())
    }

    /// The story of the run that made this unit, and of the units it drew on.
    pub fn explain(&self) -> Explanation {
        let Origin { run, part } = self.provenance.origin();
        Explanation::of_run(run, Some(part))
    }

    /// What the run demanded of each `observe` in it.
    pub fn observations(&self) -> Observations {
        Observations::of_run(Some(self.provenance.origin().run))
    }

    /// The unit in a form that can be saved, verified and explained elsewhere.
    #[cfg(feature = "records")]
    pub fn record(&self) -> super::Record {
        let Origin { run, part } = self.provenance.origin();
        super::Record::new(run, Some(part))
    }
}

impl<T: fmt::Debug> fmt::Debug for Audited<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The value's own `Debug` would show a skipped field.
        let Origin { run, part } = &self.provenance.origin();
        if run
            .tape
            .tokens(run.outcome)
            .any(|token| token == Token::Data(OPAQUE, 0))
        {
            return write!(
                f,
                "Audited({})",
                readable(&run.recorded(Some(*part)), DEBUG_BYTES)
            );
        }
        f.debug_tuple("Audited").field(&self.value).finish()
    }
}

impl<T: Data> Data for Audited<T> {
    type View<'a>
        = Unit<T::View<'a>>
    where
        Self: 'a;

    #[inline]
    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
        out.source(&this.provenance.origin())
            .or_else(|| out.unit().and_then(|()| out.value(&this.value)))
    }

    fn cau_type() -> RustType {
        RustType::new(Head::Unit, [T::cau_type()])
    }

    fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
        let Val::Unit(unit) = value else {
            return decoder.mismatch(value);
        };
        Some(Self {
            provenance: decoder.origin_of(value, 1)?.into(),
            value: decoder.value(&unit.value)?,
        })
    }

    #[inline]
    fn cau_view<'a>(this: &'a Self, cx: &'a Cx) -> Option<Self::View<'a>> {
        T::cau_view(&this.value, cx).map(Unit)
    }

    #[inline]
    fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>>
    where
        Self: 'a,
    {
        T::cau_into_view(this.value, cx).map(Unit)
    }

    #[inline]
    fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self>
    where
        Self: 'a,
    {
        Some(Self {
            provenance: decoder.next_origin(1)?.into(),
            value: T::cau_from_view(view.0, cx, decoder)?,
        })
    }
}

impl<'a, T: KnownView<'a, View: 'a>> KnownView<'a> for Audited<T> {
    type View = Unit<T::View>;
}

impl<'a, V: View<'a>> View<'a> for Unit<V> {
    type Owned = Audited<V::Owned>;

    const IS_UNIT: bool = true;

    #[inline(always)]
    fn encode(self, out: &mut Encoder, cx: &'a Cx) -> Option<()> {
        out.unit()?;
        self.0.encode(out, cx)
    }

    fn same(self, _: Self, _: &Cx) -> Option<bool> {
        None
    }

    #[inline(always)]
    fn leave_unit(self, cx: &'a Cx, run: impl FnOnce() -> Provenance) -> Option<Self::Owned> {
        let value = crate::border::fast::lower(cx, self.0)?;
        Some(Audited {
            value,
            provenance: run(),
        })
    }
}
