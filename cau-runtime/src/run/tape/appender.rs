//! The quick way onto a tape for the items of a long list. It makes no call but to copy text, so the
//! ends of the buffers stay in registers. At whatever would need one, it gives up the item.

use super::stored::{Stored, Tag};
use super::{
    INLINE_SHAPES, KnownShape, PACKED_TOKENS, RECENT_SHAPES, SHORT_TEXT, Tape, text_place,
};
use crate::run::Token;

/// A tape's buffers, while they are taken out of it.
pub struct Appender<'t> {
    tokens: Vec<Stored>,
    text: String,
    first_shapes: [Option<KnownShape>; INLINE_SHAPES],
    /// The first of the others.
    more_shapes: &'t [KnownShape],
}

impl Appender<'_> {
    #[inline(always)]
    fn store(&mut self, token: Stored) -> Option<()> {
        (self.tokens.len() != self.tokens.capacity()).then(|| self.tokens.push(token))
    }

    #[inline(always)]
    pub(crate) fn scalar(&mut self, token: Token<'_>) -> Option<()> {
        #[cfg(feature = "decimal")]
        if let Token::Decimal {
            mantissa,
            scale,
            negative,
        } = token
        {
            (u32::from(scale) <= cau_syntax::MAX_PLACES).then_some(())?;
            return self.store(Stored::of_decimal(mantissa, scale, negative)?);
        }
        self.store(if let Token::Int(int) = token {
            Stored(Tag::Int, int.cast_unsigned())
        } else if let Token::Float(bits) = token {
            Stored(Tag::Float, bits)
        } else if let Token::Bool(flag) = token {
            Stored(Tag::Bool, flag.into())
        } else if let Token::Char(letter) = token {
            Stored(Tag::Char, letter.into())
        } else {
            return None;
        })
    }

    #[inline(always)]
    pub(crate) fn tuple(&mut self, count: u32) -> Option<()> {
        self.store(Stored(Tag::Tuple, count.into()))
    }

    #[inline(always)]
    pub(crate) fn text(&mut self, text: &str) -> Option<()> {
        let start: usize = self.text.len();
        (text.len() <= self.text.capacity() - start).then(|| self.text.push_str(text))?;
        self.store(Stored(Tag::Text, text_place(start, text)))
    }

    /// Begins a struct or variant, whose fields must follow in the order of the shape.
    #[inline(always)]
    pub fn object(&mut self, shape: &'static &'static str) -> Option<()> {
        let is_it = |own: KnownShape| std::ptr::eq(own, shape);
        let index: usize = match self.first_shapes {
            [Some(own), _] if is_it(own) => 0,
            [_, Some(own)] if is_it(own) => 1,
            _ => INLINE_SHAPES + self.more_shapes.iter().position(|own| is_it(own))?,
        };
        self.store(Stored(Tag::KnownData, index as u64))
    }
}

impl Tape {
    /// Adds the first items, as far as there is room and `append` can, and gives their number.
    #[inline(always)]
    pub fn append_items<T>(
        &mut self,
        items: &[T],
        append: impl Fn(&T, &mut Appender<'_>) -> Option<()>,
    ) -> usize {
        let Some(rest) = &mut self.rest else {
            return 0;
        };
        if self.length < PACKED_TOKENS || rest.text.capacity() > u32::MAX as usize - SHORT_TEXT {
            return 0;
        }
        let more_shapes: &[KnownShape] = rest.rare.as_ref().map_or(&[], |rare| &rare.shapes);
        let mut out: Appender<'_> = Appender {
            tokens: std::mem::take(&mut rest.tokens),
            text: std::mem::take(&mut rest.text),
            first_shapes: self.shapes,
            more_shapes: &more_shapes[..more_shapes.len().min(2 * RECENT_SHAPES)],
        };
        let mut whole: (usize, usize) = (out.tokens.len(), out.text.len());
        let mut count: usize = 0;
        while let Some(item) = items.get(count)
            && append(item, &mut out).is_some()
        {
            (count, whole) = (count + 1, (out.tokens.len(), out.text.len()));
        }
        (rest.tokens, rest.text) = (out.tokens, out.text);
        rest.tokens.truncate(whole.0);
        rest.text.truncate(whole.1);
        self.length = PACKED_TOKENS + whole.0;
        count
    }
}
