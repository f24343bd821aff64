//! Functions that give the float nearest to the exact result, worked out on integers.

const FRACTION_BITS: u32 = 52;

/// The exponent of the smallest subnormal number.
const LEAST_EXPONENT: i32 = -1074;

/// A finite magnitude other than zero as `mantissa * 2^exponent`, with a mantissa of 53 bits.
pub(super) fn parts(number: f64) -> (u64, i32) {
    let bits: u64 = number.abs().to_bits();
    let steps: u64 = (bits >> FRACTION_BITS).saturating_sub(1);
    let mantissa: u64 = bits - (steps << FRACTION_BITS);
    let shift: u32 = FRACTION_BITS - mantissa.checked_ilog2().unwrap_or(0);
    (
        mantissa << shift,
        LEAST_EXPONENT + steps as i32 - shift as i32,
    )
}

/// For the exponent of a normal number.
pub(super) fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << FRACTION_BITS)
}

pub(super) fn cube_root(number: f64) -> f64 {
    if number == 0.0 || !number.is_finite() {
        return number;
    }
    // Scaled by a power of eight to lie from 1 to 8, it has a root from 1 to 2.
    let (mantissa, exponent): (u64, i32) = parts(number);
    let magnitude: i32 = exponent + FRACTION_BITS as i32;
    let scaled: u64 = mantissa << magnitude.rem_euclid(3);
    let unit: f64 = two_to(-(FRACTION_BITS as i32));
    let mut root: u64 = (libm::cbrt(scaled as f64 * unit) / unit) as u64;
    // The cubes have 162 bits, but are so close that the low 128 tell which is larger.
    let is_below_root = |halves: u64| -> bool {
        let cube: u128 = u128::from(halves).wrapping_pow(3);
        let wanted: u128 = u128::from(scaled) << (2 * FRACTION_BITS + 3);
        cube.wrapping_sub(wanted).cast_signed() < 0
    };
    while is_below_root(2 * root + 1) {
        root += 1;
    }
    while !is_below_root(2 * root - 1) {
        root -= 1;
    }
    (root as f64 * unit * two_to(magnitude.div_euclid(3))).copysign(number)
}

/// `left * right + addend`, rounded once. Some platforms' own function rounds twice.
pub(super) fn mul_add(left: f64, right: f64, addend: f64) -> f64 {
    let is_ordinary = |number: f64| number.is_finite() && number != 0.0;
    if !is_ordinary(left) || !is_ordinary(right) {
        return left * right + addend;
    }
    if !is_ordinary(addend) {
        return if addend == 0.0 { left * right } else { addend };
    }
    // Both terms get some 125 bits, so bits are lost only from one that is much the smaller.
    let [first, second, third]: [(u64, i32); 3] = [left, right, addend].map(parts);
    let product: u128 = u128::from(first.0) * u128::from(second.0);
    let terms: [(u128, i32, f64); 2] = [
        (
            product << 19,
            first.1 + second.1 - 19,
            left.signum() * right.signum(),
        ),
        (u128::from(third.0) << 72, third.1 - 72, addend),
    ];
    let exponent: i32 = terms[0].1.max(terms[1].1);
    let aligned = terms.map(|(digits, own, sign)| {
        let digits: i128 = shift_to_odd(digits, exponent - own).cast_signed();
        if sign < 0.0 { -digits } else { digits }
    });
    let sum: i128 = aligned[0] + aligned[1];
    let magnitude: f64 = nearest(sum.unsigned_abs(), exponent);
    if sum < 0 { -magnitude } else { magnitude }
}

/// Shifts right, and sets the last bit if any was lost, so that a later rounding sees no false tie.
fn shift_to_odd(digits: u128, bits: i32) -> u128 {
    let kept: u128 = digits.unbounded_shr(bits as u32);
    kept | u128::from(kept.unbounded_shl(bits as u32) != digits)
}

/// `digits * 2^exponent`, with ties to even.
fn nearest(digits: u128, exponent: i32) -> f64 {
    if digits == 0 {
        return 0.0;
    }
    let spare: u32 = digits.leading_zeros();
    let (digits, exponent): (u128, i32) = (digits << spare, exponent - spare as i32);
    let last_place: i32 = (exponent + 127 - FRACTION_BITS as i32).max(LEAST_EXPONENT);
    let quarters: u64 = shift_to_odd(digits, last_place - exponent - 2) as u64;
    let mantissa: u64 = (quarters + 1 + (quarters >> 2 & 1)) >> 2;
    // The mantissa's leading bit, and a carry out of it, add to the exponent's field.
    let steps: u64 = (last_place - LEAST_EXPONENT).min(2046) as u64;
    f64::from_bits(((steps << FRACTION_BITS) + mantissa).min(f64::INFINITY.to_bits()))
}
