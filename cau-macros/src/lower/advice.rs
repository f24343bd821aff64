//! What to write instead of a method that a block does not have.

pub const ROUNDING: &str =
    "name the strategy in place, as in `.round_dp_with_strategy(2, RoundingStrategy::ToZero)`";

/// Methods that people reach for, and the way to the same result.
const INSTEAD: [(&str, &str); 12] = [
    (
        "try_into",
        "numbers convert by themselves at the border, so remove it, or use `as`, which is checked",
    ),
    (
        "wrapping_sub",
        "every integer is an `i64` here, so write `(a - b).max(0)`, or compare first",
    ),
    (
        "saturating_mul wrapping_add wrapping_mul",
        "every integer is an `i64` here, so write `+` or `*`, and cap the result with `.min(…)`",
    ),
    ("div_ceil", "write `(a + b - 1) / b`"),
    ("is_multiple_of", "write `a % b == 0`"),
    (
        "unwrap_or_default",
        "write `.unwrap_or(…)` with the default",
    ),
    (
        "push insert remove pop sort sort_by sort_by_key sort_unstable dedup iter_mut push_str extend retain",
        "values cannot change, so make a new one with `.chain(…)`, `.filter(…)` or `+`, or in a host function",
    ),
    ("cmp partial_cmp total_cmp", "compare with `<` and `==`"),
    (
        "max_by min_by reduce",
        "use `.max()`, `.max_by_key(…)`, `.min()`, `.min_by_key(…)` or `.fold(…)`",
    ),
    (
        "windows",
        "pair each item with the next by `items.iter().zip(items.iter().skip(1))`",
    ),
    (
        "step_by",
        "write `.enumerate().filter(|(i, _)| i % step == 0)`",
    ),
    (
        "partition unzip",
        "go through the items twice, with `.filter(…)` or `.map(…)`",
    ),
];

/// The error for a call that fits no method. `arity` is that of a method with this name.
pub fn for_method(name: &str, arity: Option<usize>) -> String {
    let instead = INSTEAD
        .iter()
        .find(|row| row.0.split(' ').any(|own| own == name));
    match (arity, instead) {
        (Some(0), _) => format!("`.{name}` takes no arguments"),
        (Some(1), _) => format!("`.{name}` takes one argument"),
        (Some(count), _) => format!("`.{name}` takes {count} arguments"),
        (_, Some((_, instead))) => format!("`cau!` does not know the method `{name}`; {instead}"),
        _ => format!(
            "`cau!` does not know the method `{name}`; call it as a host function, as in `Type::{name}(&value)` or through a closure made before the block, and its answer is recorded"
        ),
    }
}
