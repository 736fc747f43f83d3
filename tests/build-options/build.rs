//! Uses every option of `Build`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    bufr_tables::Build::new()
        .amend("tables")
        .select([301001])
        .reuse_types_from(["category-01"])
        .derive("301001", "Copy, Eq, Hash")
        .derive("codes::*", "PartialOrd, Ord, Eq")
        .derive("Gate*", "serde::Serialize")
        .type_attribute("D363001", r#"#[serde(rename_all = "camelCase")]"#)
        .field_attribute("Gate363001.gate_faults", r#"#[serde(rename = "faults")]"#)
        .field_attribute("D363001.t*", "#[serde(skip)]")
        .try_run()?;
    Ok(())
}
