use std::f64::consts::FRAC_PI_2;

use crate::{Draw, assert_pinned, pins};

const SPECIAL: [f64; 10] = [
    0.0,
    0.5,
    1.0,
    2.0,
    709.9,
    1075.0,
    f64::MAX,
    f64::MIN_POSITIVE,
    f64::INFINITY,
    f64::NAN,
];

fn float(draw: &mut Draw) -> f64 {
    let fraction: f64 = (draw.bits() >> 11) as f64 / (1_u64 << 53) as f64;
    let whole: f64 = (draw.bits() >> draw.below(64)) as f64;
    let magnitude: f64 = match draw.below(9) {
        0 => SPECIAL[draw.below(10) as usize],
        1 => f64::from_bits(draw.bits()),
        2 => f64::from_bits(draw.bits() >> (12 + draw.below(52))),
        3 => fraction,
        4 => fraction * 30.0,
        5 => fraction * 1100.0,
        6 => fraction * whole,
        7 => whole * FRAC_PI_2,
        _ => whole / f64::from(1 << draw.below(12)),
    };
    if draw.below(2) == 0 {
        magnitude
    } else {
        -magnitude
    }
}

fn cases() -> Vec<(f64, f64, f64, i32)> {
    let draw: &mut Draw = &mut Draw(1);
    let case = |_| {
        (
            float(draw),
            float(draw),
            float(draw),
            draw.below(80) as i32 - 40,
        )
    };
    (0..3000).map(case).collect()
}

fn bits(float: &f64) -> Option<u64> {
    (!float.is_nan()).then(|| float.to_bits())
}

#[test]
fn functions_give_the_same_bits() {
    let cases = cases();
    let pins = pins! { (a, b, c, n) in cases, bits;
        add { a + b } sub { a - b } mul { a * b } div { a / b } rem { a % b } neg { -a }
        min { a.min(b) } max { a.max(b) } clamp { a.clamp(b, c) } abs { a.abs() } signum { a.signum() }
        floor { a.floor() } ceil { a.ceil() } round { a.round() } round_ties_even { a.round_ties_even() }
        trunc { a.trunc() } fract { a.fract() } recip { a.recip() } through_integer { a as i64 as f64 }
        rem_euclid { a.rem_euclid(b) } div_euclid { a.div_euclid(b) }
        mul_add { a.mul_add(b, c) } mul_add_cancelling { a.mul_add(b, -(a * b)) }
        sqrt { a.sqrt() } cbrt { a.cbrt() } hypot { a.hypot(b) }
        powi { a.powi(n) } powf { a.powf(b) } powf_half { a.powf(0.5) } exp { a.exp() } exp2 { a.exp2() }
        ln { a.ln() } log { a.log(b) } log2 { a.log2() } log10 { a.log10() }
        sin { a.sin() } cos { a.cos() } tan { a.tan() }
        asin { a.asin() } acos { a.acos() } atan { a.atan() } atan2 { a.atan2(b) }
        sinh { a.sinh() } cosh { a.cosh() } tanh { a.tanh() }
        to_degrees { a.to_degrees() } to_radians { a.to_radians() }
    };
    assert_pinned("float", &pins);
}

#[test]
fn floats_are_formatted_alike() {
    let cases = cases();
    let pins = pins! { (a, ..) in cases, String::clone;
        shortest { format!("{}", a) }
        places { format!("{:.0} {:.1} {:.2} {:.28}", a, a, a, a) }
    };
    assert_pinned("float-text", &pins);
}
