//! Which texts are names. One that Rust would not allow could pose as a number or as code.

/// By Unicode's annex 31, as in Rust. A raw identifier stands without its `r#`.
pub(crate) fn is_identifier(text: &str) -> bool {
    text != "_" && is_binder(text)
}

/// An identifier, or `_`.
pub(crate) fn is_binder(text: &str) -> bool {
    let mut letters: std::str::Chars<'_> = text.chars();
    let starts = |first: char| first == '_' || unicode_ident::is_xid_start(first);
    letters.next().is_some_and(starts) && letters.all(unicode_ident::is_xid_continue)
}

pub(crate) fn is_path(text: &str) -> bool {
    text.split("::").all(is_identifier)
}

/// An identifier, or a position such as `0`.
pub(crate) fn is_field(text: &str) -> bool {
    let is_position: bool =
        matches!(text.as_bytes(), b"0" | [b'1'..=b'9', ..]) && text.parse::<u32>().is_ok();
    is_position || is_identifier(text)
}

/// A constructor and its fields, with single spaces between.
pub(crate) fn is_constructor_with_fields(text: &str) -> bool {
    let mut names: std::str::Split<'_, char> = text.split(' ');
    names.next().is_some_and(is_identifier) && names.all(is_field)
}

/// Whether an input is a constant of its rule. Kept digests depend on this, so it must not change.
pub(crate) fn is_constant(input: &str) -> bool {
    input.contains("::")
        || input
            .trim_start_matches('_')
            .starts_with(char::is_uppercase)
}
