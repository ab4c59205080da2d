//! The library's messages in the terms of the command.

/// Turns `mesh_tolerance` into --mesh-tolerance, `corners = 120` into --corners 120, and `loft`
/// into `loftsman loft`.
pub(crate) fn as_flags(message: &str) -> String {
    let reword = |(index, part): (usize, &str)| {
        let (name, value) = part.split_once(" = ").unwrap_or((part, ""));
        match name {
            _ if index % 2 == 0 => part.to_owned(),
            "curve" | "surface" | "loft" | "convert" => format!("`loftsman {name}`"),
            _ => format!("--{} {value}", name.replace('_', "-")).trim_end().to_owned(),
        }
    };
    message.split('`').enumerate().map(reword).collect()
}
