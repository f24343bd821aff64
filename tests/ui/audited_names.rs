// rustc reports no unknown name in a crate where a macro has failed, so these stand apart.
use cau::audited;

#[audited]
fn unknown_name(count: u32) -> u32 {
    count + missing
}

#[audited]
fn unknown_function(count: u32) -> u32 {
    doubled(count)
}

fn main() {}
