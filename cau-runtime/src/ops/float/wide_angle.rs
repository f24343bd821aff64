//! `sin`, `cos` and `tan` of more than a million quarter turns, where this `libm` panics if overflow
//! is checked. Records hold the results of its later versions, which fixes the length of a digit,
//! the coefficients (those of Sun's fdlibm) and the order of the roundings. The reduction is that
//! of Payne and Hanek.

use std::f64::consts::FRAC_PI_4;

use super::exact::{parts, two_to};

/// Just under 2^20 quarter turns.
const LEAST: f64 = f64::from_bits(0x4139_21FB << 32);

const DIGIT_BITS: i32 = 24;
const DIGIT_MASK: i64 = (1 << DIGIT_BITS) - 1;

/// How many significant digits are kept of a part of a quarter turn.
const PRECISION: usize = 5;

/// The digits of 2/π after the point.
const TWO_OVER_PI: [i64; 54] = [
    0xA2F983, 0x6E4E44, 0x1529FC, 0x2757D1, 0xF534DD, 0xC0DB62, 0x95993C, 0x439041, 0xFE5163,
    0xABDEBB, 0xC561B7, 0x246E3A, 0x424DD2, 0xE00649, 0x2EEA09, 0xD1921C, 0xFE1DEB, 0x1CB129,
    0xA73EE8, 0x8235F5, 0x2EBB44, 0x84E99C, 0x7026B4, 0x5F7E41, 0x3991D6, 0x398353, 0x39F49C,
    0x845F8B, 0xBDF928, 0x3B1FF8, 0x97FFDE, 0x05980F, 0xEF2F11, 0x8B5A0A, 0x6D1F6D, 0x367ECF,
    0x27CB09, 0xB74F46, 0x3F669E, 0x5FEA2D, 0x7527BA, 0xC7EBE5, 0xF17B3D, 0x0739F7, 0x8A5292,
    0xEA6BFB, 0x5FB11F, 0x8D5D08, 0x560330, 0x46FC7B, 0x6BABF0, 0xCFBC20, 0x9AF436, 0x1DA9E3,
];

/// The digits of π/4 after the point.
const QUARTER_PI: [i64; PRECISION] = [0xC90FDA, 0xA22168, 0xC234C4, 0xC6628B, 0x80DC1C];

/// What `FRAC_PI_4` lacks.
const QUARTER_PI_TAIL: f64 = 3.061616997868383e-17;

/// Polynomials in the angle's square, for what follows the terms `x`, `1 - x²/2` and `x`.
const SINE: [f64; 6] = [
    -0.16666666666666632,
    0.00833333333332249,
    -0.0001984126982985795,
    2.7557313707070068e-06,
    -2.5050760253406863e-08,
    1.58969099521155e-10,
];
const COSINE: [f64; 6] = [
    0.0416666666666666,
    -0.001388888888887411,
    2.480158728947673e-05,
    -2.7557314351390663e-07,
    2.087572321298175e-09,
    -1.1359647557788195e-11,
];
const TANGENT: [f64; 13] = [
    0.3333333333333341,
    0.13333333333320124,
    0.05396825397622605,
    0.021869488294859542,
    0.0088632398235993,
    0.0035920791075913124,
    0.0014562094543252903,
    0.0005880412408202641,
    0.0002464631348184699,
    7.817944429395571e-05,
    7.140724913826082e-05,
    -1.8558637485527546e-05,
    2.590730518636337e-05,
];

/// An angle as whole quarter turns and an offset of at most half of one, `±(head + tail)`.
#[derive(Clone, Copy)]
pub(super) struct WideAngle {
    quarters: i64,
    sign: f64,
    head: f64,
    tail: f64,
}

impl WideAngle {
    /// `None` for a smaller angle, and for one that is not finite.
    #[inline]
    pub fn of(angle: f64) -> Option<Self> {
        (LEAST..f64::INFINITY)
            .contains(&angle.abs())
            .then(|| Self::reduced(angle))
    }

    fn reduced(angle: f64) -> Self {
        let mut turns: Turns = Turns::of(angle, PRECISION);
        // No float is within 2^-62 of a whole number of quarter turns, so this ends.
        while turns.digits.len() < PRECISION {
            turns = Turns::of(angle, turns.columns + PRECISION - turns.digits.len());
        }
        let count: usize = turns.digits.len();
        let terms = (0..count).map(|index| {
            let weight: i32 = turns.exponent + DIGIT_BITS * (count - 1 - index) as i32;
            column(&QUARTER_PI, &turns.digits, index) as f64 * two_to(weight + 1 - DIGIT_BITS)
        });
        let head: f64 = terms.clone().rev().fold(0.0, |sum, term| sum + term);
        Self {
            quarters: turns.nearest * angle.signum() as i64,
            sign: angle.signum() * if turns.falls_short { -1.0 } else { 1.0 },
            head,
            tail: terms.fold(-head, |sum, term| sum + term),
        }
    }

    pub fn sin(self) -> f64 {
        let value: f64 = match self.quarters & 1 {
            0 => self.sign * self.offset_sine(),
            _ => self.offset_cosine(),
        };
        if self.quarters & 2 == 0 {
            value
        } else {
            -value
        }
    }

    pub fn cos(self) -> f64 {
        let quarters: i64 = self.quarters + 1;
        Self { quarters, ..self }.sin()
    }

    pub fn tan(self) -> f64 {
        let is_odd: bool = self.quarters & 1 == 1;
        // The series is slow from about 0.67 on, so it is taken at the distance from π/4 instead.
        if self.head >= f64::from_bits(0x3FE5_9428 << 32) {
            let distance: f64 = (FRAC_PI_4 - self.head) + (QUARTER_PI_TAIL - self.tail);
            let excess: f64 = tangent_excess(distance, 0.0);
            let (tangent, at_eighth): (f64, f64) =
                (distance + excess, if is_odd { -1.0 } else { 1.0 });
            let bend: f64 = excess - tangent * tangent / (tangent + at_eighth);
            return self.sign * (at_eighth - 2.0 * (distance + bend));
        }
        let excess: f64 = tangent_excess(self.head, self.tail);
        self.sign
            * if is_odd {
                -reciprocal_of_sum(self.head, excess)
            } else {
                self.head + excess
            }
    }

    fn offset_sine(self) -> f64 {
        let square: f64 = self.head * self.head;
        let cube: f64 = square * self.head;
        let higher: f64 = polynomial(&SINE[1..4], square)
            + square * (square * square) * polynomial(&SINE[4..], square);
        self.head - ((square * (0.5 * self.tail - cube * higher) - self.tail) - cube * SINE[0])
    }

    fn offset_cosine(self) -> f64 {
        let square: f64 = self.head * self.head;
        let fourth: f64 = square * square;
        let higher: f64 = square * polynomial(&COSINE[..3], square)
            + fourth * fourth * polynomial(&COSINE[3..], square);
        let parabola: f64 = 1.0 - 0.5 * square;
        let lost: f64 = (1.0 - parabola) - 0.5 * square;
        parabola + (lost + (square * higher - self.head * self.tail))
    }
}

/// The magnitude of an angle in quarter turns, without whole turns.
struct Turns {
    /// How many columns of the product with 2/π were summed.
    columns: usize,
    nearest: i64,
    falls_short: bool,
    /// The distance from `nearest`, from its first digit that is not zero.
    digits: Vec<i64>,
    /// The last of them counts two to this power.
    exponent: i32,
}

impl Turns {
    fn of(angle: f64, columns: usize) -> Self {
        let (mantissa, exponent): (u64, i32) = parts(angle);
        // Its 53 bits fill three digits from the top.
        let (padded, first_weight): (i128, i32) = (i128::from(mantissa) << 19, exponent + 29);
        let factor: [i64; 3] =
            [2, 1, 0].map(|place| (padded >> (DIGIT_BITS * place)) as i64 & DIGIT_MASK);
        // Earlier columns are multiples of eight.
        let first: usize = ((first_weight - 3).max(0) / DIGIT_BITS) as usize;
        let point: i32 = DIGIT_BITS * (first + columns) as i32 - first_weight;
        // From the last digit to the first, with room for the carries.
        let signed_digits = |sign: i64| -> Vec<i64> {
            let sums = (first..first + columns)
                .rev()
                .map(|index| column(&factor, &TWO_OVER_PI, index));
            let carried = sums.chain([0, 0]).scan(0, |carry: &mut i64, sum: i64| {
                *carry = (*carry >> DIGIT_BITS) + sign * sum;
                Some(*carry & DIGIT_MASK)
            });
            carried.collect()
        };
        let product: Vec<i64> = signed_digits(1);
        let bit = |at: i32| product[(at / DIGIT_BITS) as usize] >> (at % DIGIT_BITS) & 1;
        let (nearest, falls_short): (i64, bool) = (
            2 * bit(point + 1) + bit(point) + bit(point - 1),
            bit(point - 1) == 1,
        );
        let mut digits: Vec<i64> = if falls_short {
            signed_digits(-1)
        } else {
            product
        };
        let top: usize = (point / DIGIT_BITS) as usize;
        digits[top] &= (1 << (point % DIGIT_BITS)) - 1;
        let significant = digits[..=top].iter().rev().skip_while(|&&digit| digit == 0);
        Self {
            columns,
            nearest,
            falls_short,
            digits: significant.copied().collect(),
            exponent: -point,
        }
    }
}

/// One column of a long multiplication, counted from the left, before any carry.
fn column(short: &[i64], long: &[i64], index: usize) -> i64 {
    let product =
        |(place, digit): (usize, &i64)| Some(digit * long.get(index.checked_sub(place)?)?);
    short.iter().enumerate().filter_map(product).sum()
}

/// By Horner's rule. The constant term comes first.
fn polynomial<'c>(
    coefficients: impl IntoIterator<Item = &'c f64, IntoIter: DoubleEndedIterator>,
    at: f64,
) -> f64 {
    coefficients
        .into_iter()
        .rfold(0.0, |sum, coefficient| coefficient + at * sum)
}

/// `tan(head + tail) - head`.
fn tangent_excess(head: f64, tail: f64) -> f64 {
    let square: f64 = head * head;
    let cube: f64 = square * head;
    let [odd, even]: [f64; 2] =
        [1, 2].map(|first| polynomial(TANGENT[first..].iter().step_by(2), square * square));
    tail + square * (cube * (odd + square * even) + tail) + cube * TANGENT[0]
}

/// One step of Newton's method, on numbers so short that their product is exact.
fn reciprocal_of_sum(large: f64, small: f64) -> f64 {
    let shortened = |number: f64| f64::from_bits(number.to_bits() >> 32 << 32);
    let estimate: f64 = 1.0 / (large + small);
    let (short_sum, short_estimate): (f64, f64) = (shortened(large + small), shortened(estimate));
    let left_out: f64 = small - (short_sum - large);
    short_estimate + estimate * (1.0 - short_estimate * short_sum - short_estimate * left_out)
}
