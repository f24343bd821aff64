//! One trait for each kind of operation, so that each kind has its own compile error.

use super::{Accepts, Cx};

/// The result is a parameter, since a failed projection would be a second error. The operation is
/// the last argument, so that rustc looks for its row only when it has seen every operand.
macro_rules! kinds {
    ($($(#[$attribute:meta])* $name:ident($($operand:ident: $type:ident),*);)*) => {$(
        $(#[$attribute])*
        pub trait $name<'a, $($type,)* Output> {
            /// Runs the operation. `None` hands the run to the machine.
            fn run(cx: &'a Cx, $($operand: $type,)* operation: Self) -> Option<Output>;
        }

        #[diagnostic::do_not_recommend]
        impl<'a, O, $($type,)* Output> $name<'a, $($type,)* Output> for O
        where
            O: Accepts<'a, ($($type,)*), Output = Output>,
        {
            #[inline(always)]
            fn run(cx: &'a Cx, $($operand: $type,)* _: O) -> Option<Output> {
                O::apply(cx, ($($operand,)*))
            }
        }
    )*};
}

kinds! {
    /// `+`, `&`, `<<` and their like.
    #[diagnostic::on_unimplemented(
        message = "this operator cannot combine `{Left}` with `{Right}`",
        label = "not defined for these types",
        note = "convert a number with `as` or write `1.0` or `dec!(1)` for `1`, open a unit with `let!`, and give a function all its arguments"
    )]
    Binary(left: Left, right: Right);

    /// `<`, `<=`, `>` and `>=`.
    #[diagnostic::on_unimplemented(
        message = "cannot order `{Left}` and `{Right}`",
        label = "not defined for these types",
        note = "`cau!` orders two numbers of one type, two strings, `char`s, dates or tuples of these; convert a number with `as` or write `1.0` or `dec!(1)` for `1`, and rank anything else with `match`"
    )]
    Orders(left: Left, right: Right);

    /// `as`. The second operand is an integer type's name.
    #[diagnostic::on_unimplemented(
        message = "`as` cannot convert `{Value}` to an integer",
        label = "not a number, `bool` or `char`",
        note = "give each variant of an enum its number with `match`"
    )]
    Casts(value: Value, target: Target);

    /// `[…]`.
    #[diagnostic::on_unimplemented(
        message = "`{Container}` cannot be indexed by `{Key}`",
        label = "not defined for these types",
        note = "a list takes an integer or a range, a string a range, and a map its key"
    )]
    Indexes(container: Container, key: Key);

    /// An operator or method with one operand.
    #[diagnostic::on_unimplemented(
        message = "this is not defined for `{Value}` in `cau!`",
        label = "not defined for this type",
        note = "convert a number with `as`; call a method of your own as a host function, as in `Type::method(&value)`"
    )]
    Unary(value: Value);

    /// A method with one argument.
    #[diagnostic::on_unimplemented(
        message = "this is not defined for `{Value}` with the argument `{Argument}` in `cau!`",
        label = "not defined for these types",
        note = "convert a number with `as`; call a method of your own as a host function, as in `Type::method(&value, argument)`"
    )]
    Method(value: Value, argument: Argument);

    /// A method with two arguments.
    #[diagnostic::on_unimplemented(
        message = "this is not defined for `{Value}` with the arguments `{First}` and `{Second}` in `cau!`",
        label = "not defined for these types",
        note = "convert a number with `as`; call a method of your own as a host function, as in `Type::method(&value, first, second)`"
    )]
    Ternary(value: Value, first: First, second: Second);
}
