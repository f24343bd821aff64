//! The functions and methods that are replayed. Each table is handed to a macro, since the runtime
//! needs it both as data and as types.
//!
//! A group is `[roles] { rows }`, and a row is `[names] (operands) -> result;`. `Own` is the type
//! itself, and a row that starts with it is a method. `Int` is any integer type, and `Tried` is a
//! `Result` with the library's own error.

/// `Duration` and `SystemTime`.
#[macro_export]
macro_rules! std_methods {
    ($then:ident) => {
        $then! {
            [Duration] {
                [from_secs from_millis from_micros from_nanos from_mins from_hours] (u64) -> Own;
                [new] (u64, u32) -> Own;
                [as_secs] (Own) -> u64;
                [as_millis as_micros as_nanos] (Own) -> u128;
                [subsec_millis subsec_micros subsec_nanos] (Own) -> u32;
                [as_secs_f64] (Own) -> f64;
                [is_zero] (Own) -> bool;
                [add sub saturating_add saturating_sub abs_diff] (Own, Own) -> Own;
                [checked_add checked_sub] (Own, Own) -> Option<Own>;
                [mul div] (Own, u32) -> Own;
                [checked_mul checked_div] (Own, u32) -> Option<Own>;
            }
            [Utc] {
                [add sub] (Own, Duration) -> Own;
                [checked_add checked_sub] (Own, Duration) -> Option<Own>;
                [duration_since] (Own, Own) -> Tried<Duration>;
            }
        }
    };
}

/// The types of `chrono`.
#[macro_export]
macro_rules! chrono_methods {
    ($then:ident) => { $then! {
        [Date DateTime Utc Fixed Zoned] {
            [year] (Own) -> i32;
            [month month0 day day0 ordinal ordinal0] (Own) -> u32;
            [weekday] (Own) -> Weekday;
        }
        [Time DateTime Utc Fixed Zoned] {
            [hour minute second nanosecond] (Own) -> u32;
        }
        [Date Time DateTime Utc Fixed Zoned] {
            [sub signed_duration_since] (Own, Own) -> Duration;
        }
        [Date DateTime Utc Fixed] {
            [with_year] (Own, i32) -> Option<Own>;
            [with_month with_day] (Own, u32) -> Option<Own>;
            [add sub] (Own, Duration) -> Own;
            [add sub] (Own, Days) -> Own;
            [add sub] (Own, Months) -> Own;
            [checked_add_signed checked_sub_signed] (Own, Duration) -> Option<Own>;
            [checked_add_days checked_sub_days] (Own, Days) -> Option<Own>;
            [checked_add_months checked_sub_months] (Own, Months) -> Option<Own>;
        }
        [DateTime Utc Fixed] {
            [add sub] (Own, StdDuration) -> Own;
        }
        [DateTime Utc Fixed Zoned] {
            [time] (Own) -> Time;
        }
        [Utc Fixed Zoned] {
            [date_naive] (Own) -> Date;
            [naive_utc naive_local] (Own) -> DateTime;
            [to_utc] (Own) -> Utc;
            [fixed_offset] (Own) -> Fixed;
            [timestamp timestamp_millis] (Own) -> i64;
        }
        [Date] {
            [from_ymd_opt] (i32, u32, u32) -> Option<Own>;
            [from_yo_opt] (i32, u32) -> Option<Own>;
            [succ_opt pred_opt] (Own) -> Option<Own>;
            [leap_year] (Own) -> bool;
            [years_since] (Own, Own) -> Option<u32>;
            [and_time] (Own, Time) -> DateTime;
            [and_hms_opt] (Own, u32, u32, u32) -> Option<DateTime>;
        }
        [Time] {
            [from_hms_opt] (u32, u32, u32) -> Option<Own>;
            [add sub] (Own, Duration) -> Own;
        }
        [DateTime] {
            [new] (Date, Time) -> Own;
            [date] (Own) -> Date;
            [and_utc] (Own) -> Utc;
        }
        [Utc] {
            [from_timestamp] (i64, u32) -> Option<Own>;
        }
        [Duration] {
            [weeks days hours minutes seconds milliseconds microseconds nanoseconds] (i64) -> Own;
            [try_weeks try_days try_hours try_minutes try_seconds] (i64) -> Option<Own>;
            [zero] () -> Own;
            [num_weeks num_days num_hours num_minutes num_seconds num_milliseconds] (Own) -> i64;
            [num_microseconds num_nanoseconds] (Own) -> Option<i64>;
            [is_zero] (Own) -> bool;
            [neg abs] (Own) -> Own;
            [add sub] (Own, Own) -> Own;
            [checked_add checked_sub] (Own, Own) -> Option<Own>;
            [mul div] (Own, i32) -> Own;
            [checked_mul checked_div] (Own, i32) -> Option<Own>;
        }
        [Days] {
            [new] (u64) -> Own;
        }
        [Months] {
            [new] (u32) -> Own;
        }
        [Weekday] {
            [succ pred] (Own) -> Own;
            [number_from_monday number_from_sunday num_days_from_monday num_days_from_sunday] (Own) -> u32;
        }
        [Month] {
            [succ pred] (Own) -> Own;
            [number_from_month] (Own) -> u32;
            [eq ne lt le gt ge] (Own, Own) -> bool;
        }
    }};
}

/// The types of `jiff`.
#[macro_export]
macro_rules! jiff_methods {
    ($then:ident) => { $then! {
        [Date DateTime Zoned] {
            [year day_of_year days_in_year] (Own) -> i16;
            [month day days_in_month] (Own) -> i8;
            [weekday] (Own) -> Weekday;
            [in_leap_year] (Own) -> bool;
        }
        [Time DateTime Zoned] {
            [hour minute second] (Own) -> i8;
            [subsec_nanosecond] (Own) -> i32;
        }
        [Date DateTime] {
            [tomorrow yesterday] (Own) -> Tried<Own>;
            [first_of_month last_of_month first_of_year last_of_year] (Own) -> Own;
            [saturating_add saturating_sub] (Own, Span) -> Own;
        }
        [Date DateTime Utc] {
            [add sub] (Own, Span) -> Own;
            [add sub] (Own, Duration) -> Own;
            [add sub] (Own, StdDuration) -> Own;
            [checked_add checked_sub] (Own, Span) -> Tried<Own>;
            [checked_add checked_sub] (Own, Duration) -> Tried<Own>;
            [checked_add checked_sub] (Own, StdDuration) -> Tried<Own>;
        }
        [Date Time DateTime Utc] {
            [sub] (Own, Own) -> Span;
            [since until] (Own, Own) -> Tried<Span>;
        }
        [Date Time DateTime Utc Zoned] {
            [duration_since duration_until] (Own, Own) -> Duration;
        }
        [DateTime Zoned] {
            [date] (Own) -> Date;
            [time] (Own) -> Time;
        }
        [Date] {
            [new] (i16, i8, i8) -> Tried<Own>;
            [constant date] (i16, i8, i8) -> Own;
            [to_datetime] (Own, Time) -> DateTime;
            [at] (Own, i8, i8, i8, i32) -> DateTime;
        }
        [Time] {
            [new] (i8, i8, i8, i32) -> Tried<Own>;
            [constant time] (i8, i8, i8, i32) -> Own;
            [add sub] (Own, Span) -> Own;
            [add sub] (Own, Duration) -> Own;
        }
        [DateTime] {
            [new] (i16, i8, i8, i8, i8, i8, i32) -> Tried<Own>;
            [constant datetime] (i16, i8, i8, i8, i8, i8, i32) -> Own;
            [from_parts] (Date, Time) -> Own;
        }
        [Utc] {
            [from_second from_millisecond] (i64) -> Tried<Own>;
            [as_second as_millisecond] (Own) -> i64;
        }
        [Zoned] {
            [datetime] (Own) -> DateTime;
            [timestamp] (Own) -> Utc;
            [offset] (Own) -> Offset;
        }
        [Duration] {
            [from_hours from_mins from_secs from_millis from_micros from_nanos] (i64) -> Own;
            [as_hours as_mins as_secs] (Own) -> i64;
            [as_millis as_micros as_nanos] (Own) -> i128;
            [is_zero is_positive is_negative] (Own) -> bool;
            [neg] (Own) -> Own;
            [add sub] (Own, Own) -> Own;
            [checked_add checked_sub] (Own, Own) -> Option<Own>;
            [mul div] (Own, i32) -> Own;
            [checked_mul checked_div] (Own, i32) -> Option<Own>;
        }
        [Span] {
            [new] () -> Own;
            [years months weeks days hours minutes seconds milliseconds microseconds nanoseconds] (Own, Int) -> Own;
            [try_years try_months try_weeks try_days try_hours try_minutes try_seconds] (Own, Int) -> Tried<Own>;
            [years months weeks days hours minutes seconds milliseconds microseconds nanoseconds] (Int) -> Own;
            [year month week day hour minute second] (Int) -> Own;
            [get_years] (Own) -> i16;
            [get_months get_weeks get_days get_hours] (Own) -> i32;
            [get_minutes get_seconds get_milliseconds get_microseconds get_nanoseconds] (Own) -> i64;
            [is_zero is_positive is_negative] (Own) -> bool;
            [neg negate abs] (Own) -> Own;
        }
        [Weekday] {
            [next previous] (Own) -> Own;
            [to_monday_zero_offset to_monday_one_offset to_sunday_zero_offset to_sunday_one_offset] (Own) -> i8;
        }
    }};
}

/// The types of `time`.
#[macro_export]
macro_rules! time_methods {
    ($then:ident) => { $then! {
        [Date DateTime Utc Fixed] {
            [year] (Own) -> i32;
            [month] (Own) -> Month;
            [day] (Own) -> u8;
            [ordinal] (Own) -> u16;
            [weekday] (Own) -> Weekday;
            [replace_year] (Own, i32) -> Tried<Own>;
            [replace_month] (Own, Month) -> Tried<Own>;
            [replace_day] (Own, u8) -> Tried<Own>;
            [checked_add checked_sub] (Own, Duration) -> Option<Own>;
            [saturating_add saturating_sub] (Own, Duration) -> Own;
        }
        [Time DateTime Utc Fixed] {
            [hour minute second] (Own) -> u8;
            [nanosecond] (Own) -> u32;
        }
        [Date Time DateTime Utc Fixed] {
            [add sub] (Own, Duration) -> Own;
            [add sub] (Own, StdDuration) -> Own;
            [sub] (Own, Own) -> Duration;
        }
        [DateTime Utc Fixed] {
            [date] (Own) -> Date;
            [time] (Own) -> Time;
        }
        [Utc Fixed] {
            [from_unix_timestamp] (i64) -> Tried<Own>;
            [unix_timestamp] (Own) -> i64;
            [to_offset] (Own, Offset) -> Fixed;
        }
        [Date] {
            [from_calendar_date] (i32, Month, u8) -> Tried<Own>;
            [from_ordinal_date] (i32, u16) -> Tried<Own>;
            [next_day previous_day] (Own) -> Option<Own>;
            [midnight] (Own) -> DateTime;
            [with_time] (Own, Time) -> DateTime;
            [with_hms] (Own, u8, u8, u8) -> Tried<DateTime>;
        }
        [Time] {
            [from_hms] (u8, u8, u8) -> Tried<Own>;
        }
        [DateTime] {
            [new] (Date, Time) -> Own;
            [assume_utc] (Own) -> Fixed;
            [assume_offset] (Own, Offset) -> Fixed;
        }
        [Fixed] {
            [offset] (Own) -> Offset;
        }
        [Duration] {
            [weeks days hours minutes seconds milliseconds microseconds nanoseconds] (i64) -> Own;
            [whole_weeks whole_days whole_hours whole_minutes whole_seconds] (Own) -> i64;
            [whole_milliseconds whole_microseconds whole_nanoseconds] (Own) -> i128;
            [is_zero is_positive is_negative] (Own) -> bool;
            [neg abs] (Own) -> Own;
            [add sub] (Own, Own) -> Own;
            [checked_add checked_sub] (Own, Own) -> Option<Own>;
            [mul div] (Own, Int) -> Own;
            [checked_mul checked_div] (Own, i32) -> Option<Own>;
        }
        [Weekday] {
            [next previous] (Own) -> Own;
            [number_from_monday number_from_sunday number_days_from_monday number_days_from_sunday] (Own) -> u8;
        }
        [Month] {
            [next previous] (Own) -> Own;
            [length] (Own, i32) -> u8;
            [eq ne lt le gt ge] (Own, Own) -> bool;
            [cast] (Own) -> Int;
            [as_integer] (Own, Text) -> Int;
        }
    }};
}

/// `Uuid`.
#[macro_export]
macro_rules! uuid_methods {
    ($then:ident) => {
        $then! {
            [Uuid] {
                [nil] () -> Own;
                [from_u128] (u128) -> Own;
                [as_u128] (Own) -> u128;
                [is_nil] (Own) -> bool;
                [get_version_num] (Own) -> usize;
                [to_string] (Own) -> Text;
            }
        }
    };
}

/// The types of `serde_json`.
#[macro_export]
macro_rules! json_methods {
    ($then:ident) => {
        $then! {
            [Value Number] {
                [is_i64 is_u64 is_f64] (Own) -> bool;
                [as_i64] (Own) -> Option<i64>;
                [as_u64] (Own) -> Option<u64>;
                [as_f64] (Own) -> Option<f64>;
                [eq ne] (Own, Own) -> bool;
            }
            [Value] {
                [index] (Own, Text) -> Own;
                [index] (Own, usize) -> Own;
                [get pointer] (Own, Text) -> Option<Own>;
                [get] (Own, usize) -> Option<Own>;
                [is_null is_boolean is_number is_string is_array is_object] (Own) -> bool;
                [as_null] (Own) -> Option<Nothing>;
                [as_bool] (Own) -> Option<bool>;
                [as_number] (Own) -> Option<Number>;
                [as_str] (Own) -> Option<Text>;
                [as_array] (Own) -> Option<Items>;
                [as_object] (Own) -> Option<Map>;
                [eq ne] (Own, Text) -> bool;
                [eq ne] (Own, bool) -> bool;
                [eq ne] (Own, Int) -> bool;
                [eq ne] (Own, f64) -> bool;
                [Null] () -> Own;
                [Bool] (bool) -> Own;
                [Number] (Number) -> Own;
                [String] (Text) -> Own;
                [Array] (Items) -> Own;
                [Object] (Map) -> Own;
            }
            [Map] {
                [index] (Own, Text) -> Value;
                [get] (Own, Text) -> Option<Value>;
                [contains_key] (Own, Text) -> bool;
                [len] (Own) -> usize;
                [is_empty] (Own) -> bool;
            }
        }
    };
}
