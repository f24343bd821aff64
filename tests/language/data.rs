use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use cau::{Audited, Data, ErrorKind, cau};

#[derive(Data, Debug, PartialEq, Clone)]
struct Order {
    qty: u32,
    name: String,
    tier: Tier,
    lines: Vec<Line>,
    coupon: Option<Cents>,
}

#[derive(Data, Debug, PartialEq, Clone)]
struct Line {
    sku: &'static str,
    price: i32,
}

#[derive(Data, Debug, PartialEq, Clone)]
struct Cents(u16);

#[derive(Data, Debug, PartialEq, Clone)]
#[allow(clippy::upper_case_acronyms)]
enum Tier {
    Basic,
    VIP,
    Years(u8),
    Custom { rate: f64, r#type: char },
}

#[derive(Data, Debug, PartialEq)]
enum Tree<T> {
    Leaf,
    Node(Box<Tree<T>>, T, Box<Tree<T>>),
}

#[derive(Data, Debug, PartialEq)]
struct Marker;

#[derive(Data)]
#[allow(dead_code)]
enum Never {}

#[derive(Data, Debug, PartialEq)]
struct Request<'a, const N: usize> {
    user: &'a str,
    codes: [u8; N],
}

const LIMIT: i64 = 10;
static NAMES: [&str; 2] = ["a", "b"];

fn order() -> Order {
    let lines = vec![
        Line { sku: "a", price: 5 },
        Line {
            sku: "b",
            price: -2,
        },
    ];
    Order {
        qty: 3,
        name: "Ann".into(),
        tier: Tier::Years(7),
        lines,
        coupon: Some(Cents(50)),
    }
}

#[test]
fn fields_are_read_through_every_kind_of_pointer() {
    let order = order();
    let (borrowed, boxed, counted, shared) = (
        &order,
        Box::new(order.clone()),
        Rc::new(order.clone()),
        Arc::new(order.clone()),
    );
    check!(12, {
        borrowed.qty + boxed.qty + (*counted).qty + (&shared).clone().qty
    });
    check!("b", { order.lines[1].sku });
    check!(50, { order.coupon.map(|cents| cents.0).unwrap_or(0) });
    check!(2, {
        let pair = ((1, 2), 3);
        pair.0.1
    });
    check!(order, { order });
}

#[test]
fn structs_and_variants_are_built() {
    let (order, price) = (order(), 9);
    check!(Line { sku: "z", price: 9 }, { Line { price, sku: "z" } });
    check!(
        Order {
            qty: 4,
            tier: Tier::Basic,
            ..order.clone()
        },
        {
            Order {
                tier: Tier::Basic,
                qty: order.qty + 1,
                ..order
            }
        }
    );
    check!((Marker, Tier::VIP, Cents(2)), {
        (Marker, Tier::VIP, Cents(1 + 1))
    });
    check!(
        Tier::Custom {
            rate: 0.5,
            r#type: 'x'
        },
        {
            Tier::Custom {
                r#type: 'x',
                rate: 0.5,
            }
        }
    );
    check!(Ok::<i64, String>(1), {
        let result: Result<i64, String> = Ok(1);
        result
    });
    check!(true, {
        order.tier == Tier::Years(7)
            && order.tier != Tier::VIP
            && order.lines[0] == (Line { sku: "a", price: 5 })
    });
}

#[test]
fn recursive_and_generic_types_work() {
    let expected = Tree::Node(
        Box::new(Tree::Node(Box::new(Tree::Leaf), 1u8, Box::new(Tree::Leaf))),
        2,
        Box::new(Tree::Leaf),
    );
    check!(expected, {
        fn grow(n: i64) -> Tree<u8> {
            if n == 0 {
                Tree::Leaf
            } else {
                Tree::Node(Box::new(grow(n - 1)), n, Box::new(Tree::Leaf))
            }
        }
        grow(2)
    });
    check!(3, {
        fn total(tree: &Tree<u8>) -> i64 {
            match tree {
                Tree::Leaf => 0,
                Tree::Node(left, value, right) => total(left) + *value as i64 + total(right),
            }
        }
        total(&expected)
    });
    let user = String::from("root");
    let request = Request {
        user: &user,
        codes: [1, 2],
    };
    check!(
        Request {
            user: "root!",
            codes: [2, 1]
        },
        {
            Request {
                user: &(request.user.to_string() + "!"),
                codes: [request.codes[1], 1],
            }
        }
    );
}

#[test]
fn patterns_nest_and_have_guards_ranges_and_alternatives() {
    let rate = |order: &Order| {
        let unit = cau! { !{
            match (order.tier, order.coupon) {
                (Tier::VIP, _) | (_, Some(Cents(1000..))) => 1,
                (Tier::Years(years @ 5..=9), Some(Cents(off))) if years * 10 > off => 2,
                (Tier::Years(0 | 1), None) => 3,
                (Tier::Custom { rate, .. }, _) if rate > 0.5 => 4,
                (Tier::Custom { r#type: 'a'..='f', rate: _ }, _) => 5,
                _ => 6,
            }
        } }
        .unwrap();
        unit.trail().unwrap();
        unit.into_value()
    };
    let with = |tier, coupon: Option<u16>| {
        rate(&Order {
            tier,
            coupon: coupon.map(Cents),
            ..order()
        })
    };
    let custom = |rate, r#type| Tier::Custom { rate, r#type };
    assert_eq!(
        [
            with(Tier::VIP, None),
            with(Tier::Basic, Some(1000)),
            with(Tier::Years(7), Some(50))
        ],
        [1, 1, 2]
    );
    assert_eq!(
        [with(Tier::Years(5), Some(50)), with(Tier::Years(1), None)],
        [6, 3]
    );
    assert_eq!(
        [
            with(custom(0.6, 'z'), None),
            with(custom(0.1, 'c'), None),
            with(custom(0.1, 'z'), None)
        ],
        [4, 5, 6]
    );

    let order = order();
    check!(2, {
        match (1, 2) {
            (x, _) | (_, x) if x > 1 => x,
            _ => 0,
        }
    });
    check!("ten", {
        match 10 {
            ..0 => "negative",
            LIMIT => "ten",
            _ => "other",
        }
    });
    check!(true, {
        match order.name.as_str() {
            "Bob" => false,
            "Ann" | "Anne" => true,
            _ => false,
        }
    });
    check!(50, {
        if let Some(Cents(off)) = order.coupon
            && off > 1
        {
            off
        } else {
            0
        }
    });
    check!(8, {
        let Order { qty, lines, .. } = order;
        let (first, .., last) = (lines[0].price, 0, 0, qty);
        first + last
    });
    check!(true, { matches!(order.tier, Tier::Years(n) if n > 5) });
    check!(3, {
        (|(a, b): (i64, i64), Cents(c)| a + b + c)((1, 2), Cents(0))
    });
}

#[test]
fn slice_patterns_take_lists_apart() {
    let xs = [1u8, 2, 3, 4];
    check!(10, {
        fn total(xs: &[u8]) -> i64 {
            match xs {
                [] => 0,
                [first, rest @ ..] => first + total(rest),
            }
        }
        total(&xs)
    });
    check!((1, vec![2, 3], 4), {
        match xs {
            [a, middle @ .., z] => (a, middle, z),
            other => (0, other, 0),
        }
    });
    check!(vec![2, 3], { xs[1..=2] });
    check!(vec![3, 4], { &xs[2..] });
    fails!(Index, { xs[4] });
    fails!(Index, { xs[-1] });
    fails!(Index, { xs[3..2] });
}

#[test]
fn constants_are_inputs() {
    check!(i64::MAX - 10, { i64::MAX - LIMIT });
    check!(12, {
        fn padded(n: i64) -> i64 {
            n + LIMIT + NAMES.len()
        }
        padded(0)
    });
    check!(std::f64::consts::PI, { std::f64::consts::PI });
}

#[test]
fn maps_are_seen_in_key_order() {
    let rates: HashMap<String, u8> = [("us", 7), ("de", 19), ("fr", 20)]
        .map(|(key, rate)| (key.to_owned(), rate))
        .into();
    let borrowed: BTreeMap<&str, f64> = [("a", 0.5)].into();
    check!(vec!["de", "fr", "us"], {
        rates.keys().cloned().collect::<Vec<_>>()
    });
    check!((19, None, true, 3, 46), {
        (
            rates["de"],
            rates.get("uk").copied(),
            rates.contains_key("fr"),
            rates.len(),
            rates.values().sum(),
        )
    });
    check!(0.5, { borrowed["a"] });
    let high = BTreeMap::from([("de".to_owned(), 38), ("fr".to_owned(), 40)]);
    check!(high, {
        rates
            .iter()
            .filter(|(_, rate)| **rate > 10)
            .map(|(key, rate)| (key, rate * 2))
            .collect::<BTreeMap<_, _>>()
    });
    check!(true, { rates == rates });
    fails!(Index, { rates["uk"] });
}

#[test]
fn integers_convert_at_the_border() {
    let (a, b, c, d, e) = (1u8, -2i16, 3usize, 4u128, 5u64);
    check!(11, { a + b + c + d + e });
    let huge = u64::MAX;
    let error = fails!(Overflow, { huge });
    assert!(
        error
            .to_string()
            .contains("18446744073709551615 does not fit in `i64`"),
        "{error}"
    );
    let error = fails!(Overflow, { Cents(70_000) });
    assert!(
        error.to_string().contains("70000 does not fit in `u16`"),
        "{error}"
    );
    check!((255, 2, -2, 3.0, 1, 97, 'a'), {
        (
            255 as u8,
            2.9 as i32,
            -2.9 as i64,
            3 as f64,
            true as u8,
            'a' as u32,
            97 as char,
        )
    });
    fails!(Overflow, { 256 as u8 });
    fails!(Overflow, { -1 as usize });
    fails!(Overflow, { (0.0 / 0.0) as i64 });
    fails!(Overflow, { 1e19 as i64 });
}

#[test]
fn units_inside_structs_keep_their_histories() {
    #[derive(Data)]
    struct Report {
        total: Audited<u32>,
        count: Audited<i64>,
    }
    let report = cau! { Report { total: !{ 1 + 1 }, count: !{ (|x| x)(3) } } }.unwrap();
    assert_eq!(
        (
            report.total.trail().unwrap().to_string(),
            report.count.trail().unwrap().to_string()
        ),
        ("δ".into(), "β".into())
    );
    let passed_on = cau! { report }.unwrap();
    assert_eq!(
        passed_on.count.trail().unwrap(),
        report.count.trail().unwrap()
    );
    check!(5, { let! a = passed_on.total; let! b = report.count; a + b });
}

#[test]
fn no_impl_of_the_users_is_called() {
    #[derive(Data)]
    struct Touchy(i64);
    impl PartialEq for Touchy {
        fn eq(&self, _: &Self) -> bool {
            panic!("called eq")
        }
    }
    impl Clone for Touchy {
        fn clone(&self) -> Self {
            panic!("called clone")
        }
    }
    let touchy = Touchy(1);
    check!(true, { touchy.clone() == Touchy(1) });
    assert_eq!(cau! { touchy.clone() }.unwrap().0, 1);
}

#[test]
fn a_value_too_deep_for_the_border_is_an_error() {
    let nest = |depth| {
        (0..depth).fold(Tree::Leaf, |tree, _| {
            Tree::Node(Box::new(tree), 0u8, Box::new(Tree::Leaf))
        })
    };
    let (fits, too_deep) = (nest(900), nest(1_100));
    assert!(cau! { fits == fits }.unwrap());
    assert_eq!(
        cau! { too_deep == too_deep }.unwrap_err().kind(),
        ErrorKind::Limit
    );
    let grown = cau! {
        fn grow(n: i64, tree: Tree<u8>) -> Tree<u8> { if n == 0 { tree } else { grow(n - 1, Tree::Node(tree, 0, Tree::Leaf)) } }
        grow(100_000, Tree::Leaf)
    };
    assert_eq!(grown.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn integers_of_no_stated_type_need_no_annotation() {
    let (a, b, xs, maybe) = (3, 4, vec![(1, "one")], Some(5));
    assert_eq!(*cau! { !{ a } }.unwrap().value(), 3);
    assert_eq!(cau! { (a * b, xs[0].0, maybe) }.unwrap(), (12, 1, Some(5)));
    for index in 0..1 {
        assert_eq!(cau! { index + index }.unwrap(), 0);
        assert_eq!(xs.get(index), Some(&(1, "one")));
    }
    let next = |unit| cau! { !{ let! x = unit; x + 1 } }.unwrap();
    assert_eq!(*next(cau! { !{ 1 } }.unwrap()).value(), 2);
}

#[test]
fn a_set_is_a_sorted_list() {
    use std::collections::{BTreeSet, HashSet};
    let roles: HashSet<String> = ["write", "admin", "read"].map(String::from).into();
    let size = |ids: &BTreeSet<u8>| ids.len();
    check!(vec!["admin", "read", "write"], { roles });
    check!((true, 2), { (roles.contains("admin"), size(&[1, 2, 1])) });
}
