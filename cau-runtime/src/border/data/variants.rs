//! `Option`, `Result` and ranges, which a run holds as it holds users' enums and structs.

use std::ops;

use super::pointers::copied;
use super::{Data, Decoder, Encoder};
use crate::border::fast::{Cx, Range, View};
use crate::program::rust_type::{Head, RustType};
use crate::program::shape::{ERR, NONE, OK, RANGE, RANGE_INCLUSIVE, SOME};
use crate::run::Appender;
use crate::value::Val;

impl<T: Data> Data for Option<T> {
    type View<'a>
        = Option<T::View<'a>>
    where
        Self: 'a;

    const CAU_IS_OPTIONAL: bool = true;

    #[inline]
    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
        out.tape
            .push_known(if this.is_some() { &SOME } else { &NONE });
        this.iter().try_for_each(|content| out.value(content))
    }

    #[inline(always)]
    fn cau_append(this: &Self, out: &mut Appender<'_>) -> Option<()> {
        out.object(if this.is_some() { &SOME } else { &NONE })?;
        this.as_ref()
            .map_or(Some(()), |content| T::cau_append(content, out))
    }

    fn cau_type() -> RustType {
        RustType::new(Head::Option, [T::cau_type()])
    }

    fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
        match decoder.content(value, SOME) {
            Some(content) => decoder.value(content).map(Some),
            None if value.shape() == NONE => Some(None),
            None => decoder.mismatch(value),
        }
    }

    #[inline]
    fn cau_view<'a>(this: &'a Self, cx: &'a Cx) -> Option<Self::View<'a>> {
        this.as_ref()
            .map_or(Some(None), |content| T::cau_view(content, cx).map(Some))
    }

    #[inline]
    fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>>
    where
        Self: 'a,
    {
        this.map_or(Some(None), |content| {
            T::cau_into_view(content, cx).map(Some)
        })
    }

    #[inline]
    fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self>
    where
        Self: 'a,
    {
        view.map_or(Some(None), |content| {
            T::cau_from_view(content, cx, decoder).map(Some)
        })
    }
}

impl<'a, V: View<'a>> View<'a> for Option<V> {
    type Owned = Option<V::Owned>;

    #[inline]
    fn encode(self, out: &mut Encoder, cx: &'a Cx) -> Option<()> {
        out.tape
            .push_known(if self.is_some() { &SOME } else { &NONE });
        self.into_iter()
            .try_for_each(|content| content.encode(out, cx))
    }

    #[inline]
    fn same(self, other: Self, cx: &'a Cx) -> Option<bool> {
        cx.budget.compare_container().ok()?;
        match (self, other) {
            (Some(a), Some(b)) => a.same(b, cx),
            _ => Some(self.is_none() && other.is_none()),
        }
    }
}

impl<T: Data, E: Data> Data for Result<T, E> {
    type View<'a>
        = Result<T::View<'a>, E::View<'a>>
    where
        Self: 'a;

    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
        out.tape.push_known(if this.is_ok() { &OK } else { &ERR });
        match this {
            Ok(value) => out.value(value),
            Err(error) => out.value(error),
        }
    }

    fn cau_type() -> RustType {
        RustType::new(Head::Result, [T::cau_type(), E::cau_type()])
    }

    fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
        match (decoder.content(value, OK), decoder.content(value, ERR)) {
            (Some(content), _) => decoder.value(content).map(Ok),
            (_, Some(error)) => decoder.value(error).map(Err),
            _ => decoder.mismatch(value),
        }
    }

    fn cau_view<'a>(this: &'a Self, cx: &'a Cx) -> Option<Self::View<'a>> {
        this.as_ref().map_or_else(
            |error| E::cau_view(error, cx).map(Err),
            |value| T::cau_view(value, cx).map(Ok),
        )
    }

    fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>>
    where
        Self: 'a,
    {
        this.map_or_else(
            |error| E::cau_into_view(error, cx).map(Err),
            |value| T::cau_into_view(value, cx).map(Ok),
        )
    }

    fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self>
    where
        Self: 'a,
    {
        match view {
            Ok(value) => T::cau_from_view(value, cx, decoder).map(Ok),
            Err(error) => E::cau_from_view(error, cx, decoder).map(Err),
        }
    }
}

impl<'a, V: View<'a>, E: View<'a>> View<'a> for Result<V, E> {
    type Owned = Result<V::Owned, E::Owned>;

    fn encode(self, out: &mut Encoder, cx: &'a Cx) -> Option<()> {
        out.tape.push_known(if self.is_ok() { &OK } else { &ERR });
        match self {
            Ok(value) => value.encode(out, cx),
            Err(error) => error.encode(out, cx),
        }
    }

    fn same(self, other: Self, cx: &'a Cx) -> Option<bool> {
        cx.budget.compare_container().ok()?;
        match (self, other) {
            (Ok(a), Ok(b)) => a.same(b, cx),
            (Err(a), Err(b)) => a.same(b, cx),
            _ => Some(false),
        }
    }
}

/// An inclusive range that has given its last item still has that as its bounds, but leaves out
/// its end. It is recorded as the empty `start..end`, which only the machine can take for it.
fn is_spent<T>(range: &impl ops::RangeBounds<T>) -> bool {
    matches!(range.end_bound(), ops::Bound::Excluded(_))
}

/// A shape has `end` before `start`, so everything here takes them in that order.
macro_rules! ranges {
    ($($type:ident, $shape:ident, $inclusive:literal, |$this:ident| $bounds:expr, $new:expr;)*) => {$(
        impl<T: Data> Data for ops::$type<T> {
            type View<'a> = Range<T::View<'a>, $inclusive> where Self: 'a;

            fn cau_encode($this: &Self, out: &mut Encoder) -> Option<()> {
                out.tape.push_known(if is_spent($this) { &RANGE } else { &$shape });
                $bounds.into_iter().try_for_each(|bound| out.value(bound))
            }

            fn cau_type() -> RustType {
                RustType::new(Head::Range, [T::cau_type()])
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                let Some([end, start]) = decoder.fields(value, $shape) else { return decoder.mismatch(value) };
                let end: T = decoder.value(end)?;
                Some($new(decoder.value(start)?, end))
            }

            fn cau_view<'a>($this: &'a Self, cx: &'a Cx) -> Option<Self::View<'a>> {
                (!$inclusive || !is_spent($this)).then_some(())?;
                let [end, start] = $bounds.map(|bound| T::cau_view(bound, cx));
                Some(Range { start: start?, end: end? })
            }

            fn cau_into_view<'a>($this: Self, cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                (!$inclusive || !is_spent(&$this)).then_some(())?;
                let [end, start] = $bounds.map(|bound| copied(bound, cx));
                Some(Range { start: start?, end: end? })
            }

            fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self> where Self: 'a {
                let end = T::cau_from_view(view.end, cx, decoder)?;
                Some($new(T::cau_from_view(view.start, cx, decoder)?, end))
            }
        }

        impl<'a, V: View<'a>> View<'a> for Range<V, $inclusive> {
            type Owned = ops::$type<V::Owned>;

            const NAMES: &'static [&'static str] = &["end", "start"];

            fn encode(self, out: &mut Encoder, cx: &'a Cx) -> Option<()> {
                out.tape.push_known(&$shape);
                self.end.encode(out, cx)?;
                self.start.encode(out, cx)
            }

            fn same(self, other: Self, cx: &'a Cx) -> Option<bool> {
                (self.end, self.start).same((other.end, other.start), cx)
            }
        }
    )*};
}

ranges! {
    Range, RANGE, false, |this| [&this.end, &this.start], |start, end| start..end;
    RangeInclusive, RANGE_INCLUSIVE, true, |this| [this.end(), this.start()], ops::RangeInclusive::new;
}
