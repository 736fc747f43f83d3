use bufr_typed::Decoder;

bufr_typed::template!(struct Report = 020011 020012 101003 012101;);

fn one_code_table_for_another(report: &mut Report) {
    report.cloud_amount = report.cloud_type;
}

fn a_wrong_array_length(report: &mut Report) {
    report.air_temperatures = [Some(273.15), None];
}

fn a_view_outliving_its_bytes(decoder: &mut Decoder) -> bufr_typed::Result<()> {
    let bytes = vec![0; 100];
    let message = bufr_typed::messages(&bytes).next().unwrap()?;
    let report = decoder.view::<Report>(&message)?.next().unwrap();
    drop(message);
    drop(bytes);
    println!("{:?}", report.cloud_type());
    Ok(())
}

fn main() {}
