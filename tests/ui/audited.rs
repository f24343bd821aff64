use cau::audited;

#[audited]
fn wrong_type(count: u32) -> u32 {
    let label: String = count.pow(2);
    label.len() as u32
}

#[audited]
fn wrong_result(count: u32) -> String {
    count
}

#[audited]
fn wrong_argument(all: &mut Vec<u32>) {
    all.push("one");
}

#[audited]
fn wrong_width(count: u64) -> u32 {
    wrong_operand(count)
}

#[audited]
fn wrong_operand(count: u32) -> u32 {
    count + 0.5
}

#[audited]
fn unknown_method(count: u32) -> u32 {
    count.doubled()
}

#[audited]
fn unknown_field(pair: (u32, u32)) -> u32 {
    pair.2
}

#[audited]
fn not_mutable(count: u32) -> u32 {
    let sum = count;
    sum += 1;
    sum
}

#[audited]
fn moved(all: Vec<u32>) -> usize {
    let other = all;
    all.len() + other.len()
}

#[audited]
fn not_covered(count: Option<u32>) -> u32 {
    match count {
        Some(count) => count,
    }
}

#[audited]
fn wrong_operator_results(count: u32) -> String {
    count + 1
}

#[audited]
fn wrong_negation(count: i32) -> String {
    -count
}

#[audited]
fn missing_tail(count: u32) -> u32 {
    count + 1;
}

#[audited]
fn tried_without_a_result(count: Option<u32>) -> u32 {
    count?
}

#[audited]
fn tried_without_a_conversion(text: &str) -> Result<u32, NoFunction> {
    Ok(text.parse::<u32>()?)
}

#[audited]
fn tried_on_a_number(count: u32) -> Option<u32> {
    Some(count? + 1)
}

#[audited]
async fn tried_before_awaiting() -> Option<u32> {
    Some(std::future::ready(Some(1))? + 1)
}

#[audited]
fn tried_on_another_type(flow: std::ops::ControlFlow<u8, u8>) -> std::ops::ControlFlow<u8, u8> {
    std::ops::ControlFlow::Continue(flow? + 1)
}

#[audited]
const fn constant() -> u32 {
    1
}

#[audited]
fn with_unsafe() -> u32 {
    unsafe { std::mem::zeroed() }
}

#[audited(skip(nobody))]
fn skipping() {}

#[audited(hide)]
fn unknown_option() {}

#[audited]
struct NoFunction;

#[audited]
fn gives_a_file() -> std::fs::File {
    todo!()
}

fn main() {
    let _ = cau::audit!(gives_a_file());
}
