//! Audited callees, host calls, handles, errors and panics.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;
use std::ops::{Add, AddAssign};
use std::time::Duration;

use cau::{Audited, Data, ErrorKind, audit, audited, cau};

use crate::{reread, verified};

#[derive(Data, Debug, Clone, Copy, PartialEq, PartialOrd)]
struct Money(i64);

#[audited]
impl Add for Money {
    type Output = Self;

    fn add(self, other: Self) -> Self::Output {
        Self(self.0 + other.0)
    }
}

impl Money {
    #[audited]
    fn halved(self) -> Self {
        Self(self.0 / 2)
    }
}

impl AddAssign for Money {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

#[derive(Data, Debug, Clone)]
struct Order {
    prices: Vec<Money>,
}

#[audited]
impl Order {
    fn new(first: Money) -> Self {
        Self {
            prices: vec![first],
        }
    }

    fn add_line(&mut self, price: Money) {
        self.prices.push(price);
    }

    fn subtotal(&self) -> Money {
        self.prices
            .iter()
            .copied()
            .fold(Money(0), |sum, price| sum + price)
    }
}

impl Order {
    fn double(&mut self) -> usize {
        self.prices.extend(self.prices.clone());
        self.prices.len()
    }

    fn len(&self) -> usize {
        99
    }

    fn into_first(self) -> Money {
        self.prices[0]
    }

    fn first_mut(&mut self) -> &mut Money {
        &mut self.prices[0]
    }
}

thread_local!(static CALLS: Cell<i64> = const { Cell::new(0) });

fn tick() -> i64 {
    CALLS.replace(CALLS.get() + 1)
}

#[audited]
fn ticks() -> i64 {
    tick() * 10 + tick()
}

#[test]
fn audited_callees_are_replayed() {
    #[audited]
    fn total(price: i64) -> Money {
        let mut order = Order::new(Money(price));
        order.add_line(Money(5));
        Order::subtotal(&order)
    }
    let told = agrees!(total(20));
    assert!(
        told.contains("Money::add(self = Money(20), other = Money(5)) → Money(25)")
            && !told.contains("trust"),
        "{told}"
    );
    agrees!(Order::new(Money(1)).subtotal());
}

#[test]
fn what_a_host_changes_is_recorded() {
    #[audited]
    fn changed(mut order: Order, other: &mut Order) -> (usize, Money, Money, bool) {
        order.double();
        Order::double(&mut order);
        other.double();
        let mut sum = order.subtotal() + other.subtotal();
        sum += Money(1);
        (order.len(), sum, order.into_first(), sum > Money(3))
    }
    let told = agrees!(changed(Order::new(Money(2)), &mut Order::new(Money(3))));
    assert!(
        told.starts_with("Result: (99, Money(15), Money(2), true)"),
        "{told}"
    );
}

#[test]
fn a_jump_after_a_hosts_change_does_not_lose_it() {
    #[audited]
    #[allow(clippy::never_loop)]
    fn doubled(mut order: Order, mut other: Order) -> (Order, Order, Money) {
        for _ in 0..2 {
            order.double();
            continue;
        }
        let first = 'search: loop {
            let own = Order::new(Money(1));
            other.double();
            break 'search own.into_first();
        };
        (order, other, first)
    }
    agrees!(doubled(Order::new(Money(2)), Order::new(Money(3))));
}

#[test]
fn a_host_runs_once_and_what_it_calls_is_its_own_affair() {
    fn wrapper() -> i64 {
        ticks() + 1
    }
    #[audited]
    fn outer() -> Vec<i64> {
        vec![ticks(), wrapper(), (0..2).map(|_| tick()).sum(), tick()]
    }
    let unit = audit!(outer()).unwrap();
    verified(&unit);
    assert_eq!((&unit.value()[..], CALLS.get()), (&[1, 24, 9, 6][..], 7));
    assert!(
        audit!(wrapper())
            .unwrap_err()
            .to_string()
            .contains("`wrapper` is not audited")
    );
}

#[test]
fn a_handle_is_not_recorded_and_what_is_read_from_it_is() {
    struct Config {
        limit: Option<u32>,
        wait: Duration,
        rates: HashMap<String, u32>,
    }
    #[audited(skip(secrets))]
    fn rule(config: &Config, secrets: &[String]) -> u64 {
        let mut sum = config.wait.as_secs() + secrets.len() as u64;
        if let Some(limit) = config.limit {
            sum += u64::from(limit.min(config.rates["a"]));
        }
        for rate in config.rates.values() {
            sum += u64::from(*rate);
        }
        sum
    }
    let rates = HashMap::from([("a".into(), 3), ("b".into(), 4)]);
    let (config, secrets) = (
        Config {
            limit: Some(9),
            wait: Duration::from_secs(60),
            rates,
        },
        ["hunter2".to_string()],
    );
    let told = agrees!(rule(&config, &secrets));
    assert!(
        told.starts_with("Result: 71") && !told.contains("hunter2"),
        "{told}"
    );
}

#[test]
fn generic_functions_and_lone_methods_are_linked_when_called() {
    #[audited]
    fn twice<T: Data + Add<Output = T> + Copy>(value: T, adjust: impl Fn(T) -> T) -> T {
        adjust(value + value)
    }
    #[audited]
    fn both() -> (u8, Money) {
        (twice(2, |n| n + 1), twice(Money(4), |money| money.halved()))
    }
    let told = agrees!(both());
    assert!(!told.contains("trust"), "{told}");
    agrees!(twice(1.5, |n| n));
}

#[derive(Debug)]
struct Refusal(std::num::ParseIntError);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no amount")
    }
}

impl std::error::Error for Refusal {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.0)
    }
}

#[test]
fn an_error_that_is_not_data_is_recorded_by_its_message_and_causes() {
    #[audited]
    fn amount(text: &str) -> Result<u32, Refusal> {
        Ok(text.parse::<u32>().map_err(Refusal)? * 2)
    }
    #[audited]
    fn boxed(text: &str) -> Result<u32, Box<dyn std::error::Error>> {
        Ok(amount(text)? + 1)
    }
    for told in [agrees!(amount("x")), agrees!(boxed("x"))] {
        assert!(
            told.contains("no amount") && told.contains("invalid digit"),
            "{told}"
        );
    }
    agrees!(boxed("4"));
}

#[test]
fn a_question_mark_converts_as_the_user_says() {
    #[derive(Data, Debug)]
    enum Fault {
        Text(String),
        Code(u8),
    }
    #[audited]
    impl From<u8> for Fault {
        fn from(code: u8) -> Self {
            Self::Code(code + 1)
        }
    }
    impl From<String> for Fault {
        fn from(text: String) -> Self {
            Self::Text(text.to_uppercase())
        }
    }
    #[audited]
    fn both(code: Result<(), u8>, text: Result<(), String>) -> Result<(), Fault> {
        code?;
        Ok(text?)
    }
    agrees!(both(Err(1), Ok(())));
    agrees!(both(Ok(()), Err("no".into())));
}

#[test]
fn a_panic_is_an_error_with_a_record() {
    fn explodes() -> i64 {
        panic!("after {}", ticks())
    }
    #[audited]
    fn risky(way: u8, all: &[i64]) -> i64 {
        let before = ticks();
        match way {
            0 => before / all[0],
            1 => all[1],
            2 => explodes(),
            _ => {
                assert!(before < 0, "{before} is too much");
                0
            }
        }
    }
    use ErrorKind::{DivisionByZero, Index, Panic};
    for (way, kind, told) in [
        (0, DivisionByZero, "/ 0 → failed"),
        (1, Index, "all[1] → failed"),
        (2, Panic, "`explodes` panicked: after"),
        (3, Panic, "is too much"),
    ] {
        let error = audit!(risky(way, &[0])).unwrap_err();
        let story = reread(&error.record().unwrap()).explain().to_string();
        assert!(
            error.kind() == kind && story.contains(told),
            "{error:?}\n{story}"
        );
    }
}

#[test]
fn an_overflow_replays_as_it_ran() {
    #[audited]
    fn next(count: u8) -> u8 {
        count + 1
    }
    match audit!(next(255)) {
        Ok(unit) => assert!(!cfg!(debug_assertions) && verified(&unit).contains("wraps around")),
        Err(error) => {
            assert!(cfg!(debug_assertions) && error.kind() == ErrorKind::Overflow);
            reread(&error.record().unwrap());
        }
    }
}

#[test]
fn what_cannot_be_recorded_is_refused_before_it_runs() {
    #[audited]
    fn lends(order: &mut Order) -> i64 {
        order.first_mut().0 = tick();
        order.subtotal().0
    }
    let error = audit!(lends(&mut Order::new(Money(1)))).unwrap_err();
    assert!(
        error.to_string().contains("`first_mut` lends out part") && CALLS.get() == 0,
        "{error}"
    );
}

#[test]
fn a_change_by_the_host_that_could_not_be_read_again_is_refused() {
    fn reset(count: &mut u8) {
        *count = 9;
    }
    #[audited]
    fn computed(mut all: Vec<u8>) -> Vec<u8> {
        reset(&mut all[2 / 2]);
        all
    }
    #[audited]
    fn found(mut all: Vec<u8>) -> Vec<u8> {
        reset(all.last_mut().unwrap());
        all
    }
    #[audited]
    fn bound(mut all: Vec<u8>) -> Vec<u8> {
        let last = all.last_mut().unwrap();
        reset(last);
        all
    }
    for outcome in [audit!(computed(vec![1, 2])), audit!(found(vec![1, 2]))] {
        assert!(
            outcome
                .unwrap_err()
                .to_string()
                .contains("bind that `&mut` with `let` first")
        );
    }
    assert!(agrees!(bound(vec![1, 2])).starts_with("Result: [1, 9]"));
}

#[test]
fn units_and_notes_join_the_history() {
    #[audited]
    fn doubled(unit: &Audited<i64>) -> i64 {
        cau::note("doubled", *unit.value() * 2)
    }
    let inner = cau! { !{ tick() + 4 } }.unwrap();
    let unit = audit!(doubled(&inner)).unwrap();
    verified(&unit);
    let seen = cau! { !{ let! n = unit; (n, history.contains(tick), history.contains("doubled"), history.contains(ticks)) } };
    assert_eq!(*seen.unwrap().value(), (8, true, true, false));
}

#[test]
fn a_platforms_float_is_recorded() {
    #[audited]
    fn grown(rate: f64, years: i32) -> f64 {
        (1.0 + rate).powi(years) * f64::powf(2.0, rate).ln()
    }
    agrees!(grown(0.035, 30));
}

#[test]
fn the_digest_covers_callees_and_constants_whether_or_not_they_ran() {
    macro_rules! digest {
        ($cap:literal, $fee:literal) => {{
            const CAP: u32 = $cap;
            #[audited]
            fn rule(late: bool) -> u32 {
                fn fee() -> u32 {
                    $fee
                }
                if late { fee().min(CAP) } else { 0 }
            }
            let [early, late] =
                [false, true].map(|late| audit!(rule(late)).unwrap().record().program_digest());
            assert_eq!(early, late);
            early
        }};
    }
    fn one() -> cau::Digest {
        digest!(1, 1)
    }
    fn same() -> cau::Digest {
        digest!(1, 1)
    }
    fn other_constant() -> cau::Digest {
        digest!(2, 1)
    }
    fn other_callee() -> cau::Digest {
        digest!(1, 2)
    }
    assert!(one() == same() && one() != other_constant() && one() != other_callee());
}

#[test]
fn a_change_through_a_closure_that_reaches_the_host_is_never_left_out() {
    fn twice(mut work: impl FnMut()) {
        work();
        work();
    }
    fn grow(count: &mut u32) {
        *count += 1;
    }
    #[audited]
    fn handed_on(work: impl FnMut()) {
        twice(work);
    }
    #[allow(clippy::redundant_closure, reason = "it is the route under test")]
    #[audited]
    fn small(way: u8) -> bool {
        let mut count: u32 = 0;
        if way == 0 {
            let bump = || count += 1;
            twice(bump);
        } else if way == 1 {
            let mut bump = || count += 1;
            twice(|| bump());
        } else if way == 2 {
            twice(|| grow(&mut count));
        } else {
            handed_on(|| count += 1);
        }
        count < 5
    }
    for way in 0..4 {
        let unit = audit!(small(way)).unwrap();
        let error = unit
            .record()
            .write(&mut Vec::new())
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("`twice` is not audited, and gets a closure that changes `count`"),
            "{way}: {error}"
        );
    }

    #[derive(cau::Data)]
    struct Meter(u32);
    impl Meter {
        fn tick(&mut self) {
            self.0 += 1;
        }
    }
    #[audited]
    fn low() -> bool {
        let mut meter = Meter(0);
        twice(|| meter.tick());
        meter.0 < 5
    }
    let told = agrees!(low());
    assert!(told.contains("may change `meter`"), "{told}");
}

#[test]
fn a_callee_sees_into_a_result_from_an_unrecorded_array() {
    #[audited]
    fn or_zero(slot: &std::io::Result<u32>) -> u32 {
        match slot {
            Ok(number) => *number,
            Err(_) => 0,
        }
    }
    #[audited]
    fn second(start: u32) -> u32 {
        let all: [std::io::Result<u32>; 2] = std::array::from_fn(|index| Ok(start + index as u32));
        or_zero(&all[1]) * 2
    }
    assert!(agrees!(second(4)).contains("5 * 2"));
}

#[test]
fn a_conversion_sees_where_the_question_mark_stands() {
    #[derive(Debug, cau::Data)]
    struct Located(u32);
    impl From<()> for Located {
        #[track_caller]
        fn from((): ()) -> Self {
            Self(std::panic::Location::caller().line())
        }
    }
    #[audited]
    fn fails(outcome: Result<u8, ()>) -> Result<u8, Located> {
        let number = outcome?;
        Ok(number)
    }
    agrees!(fails(Err(())));
}

#[test]
fn a_borrow_ends_where_its_holder_is_consumed() {
    #[audited]
    fn split(mut text: String, mut items: Vec<u8>) -> (String, usize, usize, usize) {
        let start: String = text.drain(..2).collect::<String>() + &text;
        (start, items.drain(1..).count(), items.len(), text.len())
    }
    agrees!(split("abc".into(), vec![1, 2, 3]));

    #[audited]
    fn plus(items: std::vec::Drain<'_, u8>, more: usize) -> usize {
        items.len() + more
    }
    let (mut items, more) = (vec![1, 2, 3], Some(4));
    let mut both = || Some((audit!(plus(items.drain(1..), more?)), items.len()));
    let (unit, left) = both().unwrap();
    assert_eq!((*unit.unwrap().value(), left), (6, 1));
}
