//! The released items, used with their exact types.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{Empty, Sink};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use cau::*;

type Done<T> = Result<T, Error>;

macro_rules! implement {
    ($($($type:ty),+: [$($bound:tt)+];)*) => {$({
        fn holds<T: $($bound)+>() {}
        $(holds::<$type>();)+
    })*};
}

/// Compiling is the check.
#[expect(dead_code)]
fn every_item_has_its_type() {
    type Unit = Audited<i64>;
    let _: fn(&Unit) -> &i64 = Audited::value;
    let _: fn(Unit) -> i64 = Audited::into_value;
    let _: fn(&Unit) -> Done<Trail> = Audited::trail;
    let _: fn(&Unit) -> Explanation = Audited::explain;
    let _: fn(&Unit) -> Observations = Audited::observations;
    let _: fn(&Unit) -> Record = Audited::record;
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(&Error) -> Option<Position> = Error::position;
    let _: fn(&Error) -> Explanation = Error::explain;
    let _: fn(&Error) -> Observations = Error::observations;
    let _: fn(&Error) -> Option<Record> = Error::record;
    let _: fn(&Position) -> &str = Position::file;
    let _: [fn(&Position) -> u32; 2] = [Position::line, Position::column];
    let _: [fn(Explanation, usize) -> Explanation; 3] =
        [Explanation::depth, Explanation::width, Explanation::units];
    const fn _in_constants(limits: Limits, n: u64) -> Limits {
        (limits.fuel(n).depth(n).trail_size(n).value_size(n)).memory(n)
    }
    let _: fn(&Trail, Rule) -> u64 = Trail::count;
    let _ = |trail: &Trail| -> u8 { trail.fold(|_: TrailNode<u8>| 0) };
    let _: fn(&Value) -> Option<Audited<Value>> = Value::as_unit;
    let _: fn(&Value) -> Done<i64> = Value::to::<i64>;
    let _: fn(&Digest) -> &[u8; 32] = Digest::as_bytes;
    let _: fn(&Record, Sink) -> Done<()> = Record::write;
    let _: fn(Empty) -> Done<Record> = Record::read;
    let _: fn(Empty, Limits) -> Done<Record> = Record::read_with;
    let _: fn(&Record) -> Done<()> = Record::verify;
    let _: fn(&Record) -> Done<Unit> = Record::open::<i64>;
    let _: [fn(&Record) -> Digest; 2] = [Record::digest, Record::program_digest];
    let _: fn(&Record) -> Digest = Record::rule_digest;
    let _: fn(&Record) -> Explanation = Record::explain;
    let _: fn(&Record) -> Observations = Record::observations;
    let _: fn(String) -> Done<Log> = Log::open;
    let _: fn(String, Limits) -> Done<Log> = Log::open_with;
    let _: fn(&Log) -> Option<&[u8]> = Log::torn_end;
    let _: fn(&mut Log, &Record) -> Done<()> = Log::append;
    let _: fn(&mut Log) -> Done<()> = Log::sync;
    let _: fn(&Log) -> Digest = Log::head;
    let _ =
        || -> Box<dyn Iterator<Item = Done<Record>> + Send> { Box::new(Log::read("").unwrap()) };
    let _: fn(Empty) -> Records<Empty> = Records::new;
    let _: fn(Records<Empty>, Limits) -> Records<Empty> = Records::limits;
    let _: fn(&Records<Empty>) -> Digest = Records::head;
    let _: fn(&Records<Empty>) -> u64 = Records::line;
    implement! {
        Unit, Value, Function<i64, i64>, Thunk<i64>: [Data];
        Unit, Value, Function<i64, i64>, Thunk<i64>, Explanation, Observations, Trail, Record,
            TrailNode<u8>: [Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe];
        Log, Records<Empty>: [Debug + Send + Sync + Unpin];
        Log: [UnwindSafe + RefUnwindSafe];
        Error: [std::error::Error + Send + Sync + Unpin + 'static];
        ErrorKind, Position, Rule, Digest: [Copy + Debug + Eq + Hash + Send + Sync];
        Limits: [Copy + Debug + Default + Eq + Send + Sync];
        Trail, TrailNode<u8>: [Eq];
        Digest: [Ord + FromStr<Err = Error>];
        Value, Explanation, Observations, Trail, Position, Digest: [Display];
    }
}
