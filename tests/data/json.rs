use serde_json::{Map, Number, Value, json};

use cau::{ErrorKind, audit, audited, cau};

fn values() -> Vec<Value> {
    let whole = json!({
        "tier": "gold", "n": 1, "a/b": {"~": [1, 1.0, null]}, "": {},
        "items": [true, "\"\u{1b}é\u{2028}", u64::MAX, i64::MIN, 0.1, -0.0, 1e300, 5e-324, 2.225073858507201e-308, [], [[0]]],
    });
    [
        whole["items"].as_array().unwrap().clone(),
        vec![
            json!(null),
            json!(1),
            json!(1.0),
            json!(0.0),
            json!("gold"),
            whole["items"].clone(),
            whole,
        ],
    ]
    .concat()
}

replayed! {
    kinds(v: Value = values()) { (v.is_null(), v.is_boolean(), v.is_number(), v.is_string(), v.is_array(), v.is_object(), v.is_i64(), v.is_u64(), v.is_f64()) }
    contents(v: Value = values()) {
        (v.as_null(), v.as_bool(), v.as_i64(), v.as_u64(), v.as_f64(), v.as_str().map(|own| own.to_owned()), v.as_array().cloned(), v.as_object().cloned(), v.as_number().cloned())
    }
    indexed(v: Value = values(), key: String = ["tier", "", "none"].map(String::from), n: usize = [0, 4, 99]) {
        (v[&key].clone(), v[n].clone(), v["items"][n].as_f64(), v.get(&key).cloned(), v.get(n).cloned(), v["none"]["deeper"].is_null())
    }
    pointed(v: Value = values(), path: String = ["", "/", "tier", "/a~1b/~0/1", "/items/01", "/items/+1", "/0", "/items/10/0/0"].map(String::from)) { v.pointer(&path).cloned() }
    equal(a: Value = values(), b: Value = values()) { (a == b, a != b) }
    equal_to_plain(v: Value = values()) { (v == "gold", v != true, v == 1, v == u64::MAX, v == 1.0, v == Value::Null, v["tier"] == "gold") }
    matched(v: Value = values()) {
        match &v {
            Value::Null => Value::Bool(false),
            Value::Bool(own) => Value::Array(vec![Value::Bool(!own), Value::Null]),
            Value::Number(own) if own.is_f64() => Value::Bool(own.as_f64() > Some(0.0)),
            Value::Number(own) => Value::Number(own.clone()),
            Value::String(own) => Some(own.to_uppercase()).map(Value::String).unwrap(),
            Value::Array(items) => Value::Array(items.iter().rev().cloned().collect()),
            Value::Object(map) => Value::Bool(map.contains_key("n") && map.len() == 5 && !map.is_empty() && map.get("n").is_some()),
        }
    }
    written(v: Value = values(), key: String = ["tier", "new"].map(String::from)) { let mut own = v; own[&key] = Value::Bool(true); own["x"]["y"] = Value::Null; own }
    written_items(v: Value = values(), n: usize = [0, 99]) { let mut own = v; let item = &mut own[n]; *item = Value::Null; own }
    maps(map: Map<String, Value> = [values().pop().unwrap().as_object().unwrap().clone()], key: String = ["n", "none"].map(String::from)) { map[&key].clone() }
    numbers(a: Number = [1.into(), u64::MAX.into(), Number::from_f64(1.0).unwrap()]) { (a.as_i64(), a.as_u64(), a.as_f64(), a == a.clone(), a) }
}

#[test]
fn blocks_read_it() {
    for_all!([v = values(), w = values()] {
        as_in_rust!((v == w, v == Value::Null, v["tier"].as_str() == Some("gold"), v["items"][2].as_u64().map(|own| own > 0), v.get(0), v.is_number()));
    });
    for v in values() {
        as_in_rust!(
            v.get("tier")
                .and_then(|own| own.as_str())
                .map(|own| own.len())
                .unwrap_or(0)
        );
        as_in_rust!(
            v.as_array()
                .map(|all| all.iter().filter_map(|own| own.as_f64()).count())
        );
        as_in_rust!(
            v.as_object()
                .map(|map| (map.len(), map.get("n").map(|own| own.is_i64())))
        );
        as_in_rust!(match &v {
            Value::String(own) => Value::String(own.as_str().to_uppercase()),
            Value::Number(own) => Value::Bool(own.is_f64()),
            _ => Value::Null,
        });
    }
}

#[test]
fn the_rest_is_an_answer_or_is_refused() {
    #[audited]
    fn keys(v: &Value) -> (Vec<String>, Value) {
        let mut all = Vec::new();
        for (key, _) in v.as_object().unwrap() {
            all.push(key.clone());
        }
        (all, json!({ "text": v["n"].to_string() }))
    }

    #[audited]
    fn counted(mut map: Map<String, Value>) -> usize {
        map.entry("a").or_insert(Value::Null);
        map.len()
    }

    let v = values().pop().unwrap();
    let unit = audit!(keys(&v)).unwrap();
    assert_eq!(unit.value(), &keys(&v));
    crate::verified(&unit.record());
    assert_eq!(
        audit!(counted(Map::new())).unwrap_err().kind(),
        ErrorKind::Type
    );
}

#[test]
fn deep_values_are_kept_and_deeper_ones_refused() {
    let nested = |depth: usize| (0..depth).fold(json!(1), |own, _| Value::Array(vec![own]));
    let (deep, deeper) = (nested(200), nested(1100));
    crate::verified(&cau! { !{ deep[0] } }.unwrap().record());
    assert_eq!(
        cau! { deeper.is_array() }.unwrap_err().kind(),
        ErrorKind::Limit
    );
}
