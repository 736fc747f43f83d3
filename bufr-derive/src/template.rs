//! `template!`: a type for a list of descriptors.

use heck::ToSnakeCase;
use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Ident, Lit, Token, Visibility};

use crate::descriptors;
use crate::errors::Errors;
use crate::schema::{Folders, Schema};

pub struct Templates(Vec<Template>);

/// `pub struct Name = 301150 307080;`
struct Template {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    literals: Vec<Lit>,
}

impl Parse for Templates {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut templates = Vec::new();
        while !input.is_empty() {
            let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
            if input.parse::<Option<Token![struct]>>()?.is_none() {
                return Err(
                    input.error("expected a definition like `struct Synop = 301150 307080;`")
                );
            }
            let name = input.parse()?;
            input.parse::<Token![=]>()?;
            let literals = descriptors::literals(input)?;
            input.parse::<Option<Token![,]>>()?;
            if !input.is_empty() {
                input.parse::<Token![;]>()?;
            }
            templates.push(Template { attributes, visibility, name, literals });
        }
        Ok(Self(templates))
    }
}

pub fn expand(templates: Templates) -> TokenStream {
    let mut errors = Errors::default();
    let types: Vec<_> = templates.0.iter().filter_map(|it| it.expand(&mut errors)).collect();
    quote!(#errors #(#types)*)
}

impl Template {
    fn expand(&self, errors: &mut Errors) -> Option<TokenStream> {
        let Self { visibility, name, .. } = self;
        let (mut folders, mut conditions, mut own) = (Folders::default(), Vec::new(), Vec::new());
        for attribute in &self.attributes {
            if attribute.path().is_ident("bufr") {
                errors.keep(attribute.parse_nested_meta(|meta| match folders.parse(&meta)? {
                    true => Ok(()),
                    false => Err(meta.error("expected `tables` or `amend`")),
                }));
            } else if attribute.path().is_ident("cfg") {
                conditions.push(attribute);
            } else {
                own.push(attribute);
            }
        }
        let list = errors.keep(descriptors::list(&self.literals))?;
        let wanted = name.unraw().to_string();
        let loaded = folders.load(errors)?;
        // If the generated code has its own use for the name, as for `Record`, the type is
        // renamed on its way out of the module.
        let mut schema =
            Schema::new(loaded.clone(), Some(&format!("{wanted}Template")), &list, errors)?;
        if !mentions(schema.types(), &wanted) {
            schema = Schema::new(loaded, Some(&wanted), &list, errors)?;
        }

        let inner = format_ident!("{}", schema.root().name);
        // The empty line parts the user's documentation from the generated.
        let (types, watch) = (schema.types_with(&quote!(#(#own)* #[doc = ""])), schema.watch());
        let module = format_ident!("{}_types", wanted.to_snake_case(), span = name.span());
        let summary = format!("The types of the parts of `{wanted}`.");
        let (view, columns) = (format_ident!("{name}View"), format_ident!("{name}Columns"));
        let inner_view = format_ident!("{inner}View");
        let inner_columns = format_ident!("{inner}Columns");
        let conditions = quote!(#(#conditions)*);
        Some(quote! {
            #conditions
            #[doc = #summary]
            #[allow(dead_code, unused_imports, unused_variables, clippy::all, clippy::pedantic)]
            #visibility mod #module {
                #watch
                #types
            }

            #conditions
            #[doc(inline)]
            #[allow(unused_imports)]
            #visibility use #module::{#inner as #name, #inner_view as #view, #inner_columns as #columns};
        })
    }
}

fn mentions(tokens: TokenStream, name: &str) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == name,
        TokenTree::Group(group) => mentions(group.stream(), name),
        _ => false,
    })
}
