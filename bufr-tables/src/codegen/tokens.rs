//! Names and numbers as tokens.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::Descriptor;

/// The model's names are all valid identifiers.
pub(super) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// An integer without a suffix, with its digits grouped where there are many.
pub(super) fn integer(value: impl Into<i128>) -> Literal {
    let value = value.into();
    if value.abs() < 100_000 {
        return Literal::i128_unsuffixed(value);
    }
    let mut text = value.to_string();
    let first = usize::from(value < 0);
    for at in (first + 1..text.len() - 2).rev().step_by(3) {
        text.insert(at, '_');
    }
    number(&text)
}

/// The number that `digits` spell, kept in that spelling.
pub(super) fn number(digits: &str) -> Literal {
    digits.parse().expect("a formatted number is a literal")
}

/// A descriptor's six digits, as the tables write them.
pub(super) fn six_digits(descriptor: Descriptor) -> Literal {
    number(&descriptor.to_string())
}

/// An expression of the type `Descriptor`.
pub(super) fn descriptor(descriptor: Descriptor) -> TokenStream {
    let [f, x, y] = [descriptor.f(), descriptor.x(), descriptor.y()].map(Literal::u8_unsuffixed);
    quote!(Descriptor::new(#f, #x, #y))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_integers_are_grouped() {
        assert_eq!(
            [-9_000_000, 131_072, -40960].map(|it| integer(it).to_string()),
            ["-9_000_000", "131_072", "-40960"]
        );
    }
}
