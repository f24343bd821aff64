//! Observing lazy evaluation: the digits of 3408, and what `length` looks at.

use cau::{Audited, Error, Value, cau};

fn show(title: &str, result: &Value) -> Result<(), Error> {
    let unit: Audited<i64> = result.to()?;
    println!("{title}: {}\n{}\n", unit.value(), unit.observations());
    Ok(())
}

fn main() -> Result<(), Error> {
    let number = 3408;
    let digit_sum = cau! { #![untyped] #![strategy(need)] !{
        fn iterate(f, x) { Cons(x, iterate(f, f x)) }
        fn take_while(keep, xs) {
            match xs { Cons(h, t) if keep h => Cons(h, take_while(keep, t)), _ => Nil }
        }
        fn map(f, xs) { match xs { Nil => Nil, Cons(h, t) => Cons(f h, map(f, t)) } }
        fn sum(xs) { match xs { Nil => 0, Cons(h, t) => h + sum t } }

        let prefixes = observe("after iterate", iterate(λn. n / 10, number));
        let nonzero = observe("after take_while", take_while(λn. n != 0, prefixes));
        sum(observe("after map", map(λn. n % 10, nonzero)))
    } }?;
    show("The digits of 3408 add up to", &digit_sum)?;

    let length = cau! { #![untyped] #![strategy(need)] !{
        fn length(xs) { match xs { Nil => 0, Cons(_, t) => 1 + length t } }
        observe("length", length)(Cons(4, Cons(1 / 0, Cons(5, Nil))))
    } }?;
    show("`length` sees only the spine", &length)
}
