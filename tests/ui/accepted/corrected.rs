//! What the errors say to write does compile.

use cau::cau;

fn main() {
    let items = [3, 5, 9];
    let unit = cau! { !{
        let! base = !{ 1 + 1 };
        let steps = items.iter().zip(items.iter().skip(1)).map(|(a, b)| b - a).sum::<i64>();
        let every_other = items.iter().enumerate().filter(|(i, _)| i % 2 == 0).count();
        let total = items.iter().fold(0, |total, item| total + item);
        (base, steps, every_other, total, (2 - 3).max(0))
    } };
    assert_eq!(*unit.unwrap().value(), (2, 6, 2, 17, 0));
}
