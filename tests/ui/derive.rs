//! Types that cannot derive `Data`.

use std::time::Instant;

use cau::Data;

#[derive(Data)]
pub struct FieldIsNoData {
    pub placed: Instant,
}

#[derive(Data)]
pub enum VariantHoldsNoData {
    Never,
    At(Vec<Instant>),
}

#[derive(Data)]
pub struct Borrowing<'a> {
    pub items: &'a [i64],
}

#[derive(Data)]
pub union Either {
    pub count: i64,
}

#[derive(Data)]
#[cau(rename = "other")]
pub struct UnknownOption;

fn main() {}

#[derive(Data)]
struct OnAField {
    #[cau(unknown)]
    passphrase: String,
}

#[derive(Data)]
enum OnAVariant {
    #[cau(unknown)]
    Secret(String),
}
