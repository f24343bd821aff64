//! Examples 1 to 4 of *Explicit Auditing*, with Church numerals.

use cau::{Error, Value, cau};

/// A numeral's number, found by having it count.
fn number(numeral: &Value) -> Result<i64, Error> {
    cau! { #![untyped] numeral (λn. n + 1) 0 }?.to()
}

/// The number in a unit.
fn number_in(unit: &Value) -> Result<i64, Error> {
    number(&cau! { #![untyped] let! numeral = unit; numeral }?)
}

fn main() -> Result<(), Error> {
    // Each of these is an input of the blocks below, so naming one is no step.
    let zero = cau! { #![untyped] λf. λx. x }?;
    let one = cau! { #![untyped] λf. λx. f x }?;
    let three = cau! { #![untyped] λf. λx. f (f (f x)) }?;
    let plus = cau! { #![untyped] λm. λn. λf. λx. m f (n f x) }?;
    let fact = cau! { #![untyped]
        // Takes the pair (k, (k - 1)!) to (k + 1, k!), as often as the numeral says.
        let next = λpair. pair (λk. λproduct. λtake. take (plus k one) (λf. k (product f)));
        λn. n next (λtake. take one one) (λ_. λproduct. product)
    }?;

    let two = cau! { #![untyped] !{ plus one one } }?;
    let six = cau! { #![untyped] !{ fact three } }?;
    let eight = cau! { #![untyped] !{ let! x = two; let! y = six; plus x y } }?;
    println!("1. Units keep their histories when they are added.");
    println!(
        "   {} + {} = {}",
        number_in(&two)?,
        number_in(&six)?,
        number_in(&eight)?
    );

    println!("2. A pair is built in two steps.");
    println!("   {}", cau! { #![untyped] !{ (λx. λy. λp. p x y) 2 6 } }?);

    let contractions = cau! { #![untyped] !{
        let! _x = (λu. u) (!{ zero });
        inspect { r => zero, t => plus, beta => one, beta_bang => one, ti => one, .. }
    } }?;
    println!("3. An inspection counts the contractions in t(let!(β, r), β!).");
    println!("   {}", number_in(&contractions)?);

    let opened = cau! { #![untyped] !{ let! x = two; λy. plus x y } }?;
    println!("4. `let!` puts a unit's history where its variable stands.");
    if let (Some(two), Some(opened)) = (two.as_unit(), opened.as_unit()) {
        println!("   {} becomes {}", two.trail()?, opened.trail()?);
    }
    Ok(())
}
