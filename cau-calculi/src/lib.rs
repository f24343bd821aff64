//! The calculi behind `cau`, executable rule for rule.
