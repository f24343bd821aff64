//! The pricing rule as a compiled zen-engine decision, with its trace on.

use std::sync::Arc;

use serde_json::json;
use zen_engine::{DecisionEngine, EvaluationOptions};

use crate::workloads::Order;

pub fn pricing(orders: &[Order]) -> impl FnMut() -> i64 {
    let expressions = [
        ("subtotal", "qty * unit"),
        ("rate", "vip ? 15 : (years >= 5 ? 10 : (qty > 100 ? 5 : 0))"),
        ("net", "$.subtotal - floor($.subtotal * $.rate / 100)"),
        ("total", "$.net + floor($.net * 20 / 100)"),
    ];
    let expressions =
        expressions.map(|(key, value)| json!({"id": key, "key": key, "value": value}));
    let graph = json!({
        "nodes": [
            {"id": "in", "name": "in", "type": "inputNode"},
            {"id": "rule", "name": "rule", "type": "expressionNode", "content": {"expressions": expressions}},
            {"id": "out", "name": "out", "type": "outputNode"},
        ],
        "edges": [{"id": "a", "sourceId": "in", "targetId": "rule"}, {"id": "b", "sourceId": "rule", "targetId": "out"}],
    });
    let content = serde_json::from_str(&graph.to_string()).unwrap();
    let mut decision = DecisionEngine::default()
        .create_decision(Arc::new(content))
        .unwrap();
    decision.compile();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .build()
        .unwrap();
    move || {
        let price = |order: &Order| {
            let input = json!({"qty": order.qty, "unit": order.unit, "vip": order.vip, "years": order.years});
            let options = EvaluationOptions {
                trace: true,
                ..EvaluationOptions::default()
            };
            let response = runtime
                .block_on(decision.evaluate_with_opts(input.into(), options))
                .unwrap();
            response
                .result
                .dot("total")
                .unwrap()
                .to_value()
                .as_f64()
                .unwrap() as i64
        };
        orders.iter().map(price).sum()
    }
}
