//! Descriptors as they are written in a macro's input.

use bufr_tables::Descriptor;
use proc_macro2::Span;
use syn::parse::ParseStream;
use syn::{Lit, Token};

/// A descriptor and its place.
#[derive(Clone, Copy)]
pub struct Written {
    pub descriptor: Descriptor,
    pub span: Span,
}

/// Reads literals while there are any, with or without commas between them.
pub fn literals(input: ParseStream<'_>) -> syn::Result<Vec<Lit>> {
    let mut literals = Vec::new();
    loop {
        if !input.peek(Lit) {
            return Err(input.error("expected a descriptor of six digits, as in 307080"));
        }
        literals.push(input.parse()?);
        if input.peek(Token![,]) && input.peek2(Lit) {
            input.parse::<Token![,]>()?;
        } else if !input.peek(Lit) {
            return Ok(literals);
        }
    }
}

/// The descriptors in `literals`, or an error for each literal that is not made of them.
pub fn list(literals: &[Lit]) -> syn::Result<Vec<Written>> {
    let (mut list, mut errors) = (Vec::new(), Vec::new());
    for literal in literals {
        let span = literal.span();
        match of_literal(literal) {
            Ok(found) => {
                list.extend(found.into_iter().map(|descriptor| Written { descriptor, span }))
            }
            Err(cause) => errors.push(syn::Error::new(span, cause)),
        }
    }
    let all = errors.into_iter().reduce(|mut all, error| {
        all.combine(error);
        all
    });
    all.map_or(Ok(list), Err)
}

/// A string holds a list, or one descriptor in any usual spelling.
fn of_literal(literal: &Lit) -> Result<Vec<Descriptor>, String> {
    let text = match literal {
        Lit::Str(text) => text.value(),
        other => return six_digits(&quote::quote!(#other).to_string()).map(|one| vec![one]),
    };
    let words = text.split(|c: char| c.is_whitespace() || c == ',').filter(|it| !it.is_empty());
    match words.map(six_digits).collect::<Result<Vec<_>, _>>() {
        Ok(list) if list.is_empty() => Err("there is no descriptor here".to_owned()),
        Ok(list) => Ok(list),
        Err(cause) => text.parse().map(|one| vec![one]).map_err(|_| cause),
    }
}

/// Fewer digits are refused, or `0 12 101` would be three elements.
pub fn six_digits(text: &str) -> Result<Descriptor, String> {
    if text.len() != 6 || !text.bytes().all(|octet| octet.is_ascii_digit()) {
        return Err(format!("`{text}` is not a descriptor: write six digits, as in 012101"));
    }
    text.parse().map_err(|error: bufr_runtime::Error| error.reason().replace('"', "`"))
}
