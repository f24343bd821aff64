//! What work costs. A run that ran out of fuel must run out again in every replay.

/// Fuel is kept in ticks, so that copying or comparing an item can cost less than a call.
pub const TICKS_PER_CALL: u64 = 16;
/// Reading or making a string costs a tick for each this many bytes.
pub const BYTES_PER_TICK: usize = 16;
/// An inspection pays this for each node, which takes longer to normalise than a call takes.
pub const TICKS_PER_NODE: u64 = 4 * TICKS_PER_CALL;
/// Joining a history costs a call for each distinct name beyond these.
pub const FREE_NAMES: usize = 256;
/// Matching a string literal up to this long is part of the body's cost.
pub const FREE_TEXT: usize = 1024;

const TERMS_PER_CALL: u64 = 64;
const BINDERS_PER_TERM: u64 = 16;

/// What running a body of this size costs, in calls. Each instruction adds 1 to a size.
pub const fn body_cost(size: u64) -> u64 {
    1 + size / TERMS_PER_CALL
}

/// What a variable with this index adds to a size besides that, for the binders in between.
pub const fn lookup_size(index: u64) -> u64 {
    index / BINDERS_PER_TERM
}
