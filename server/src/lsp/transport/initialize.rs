//! Makes the parameters of `initialize` fit lsp-types. The protocol grows, and asks a server to pass over the values
//! that it does not know, whereas lsp-types refuses the whole message for one.

use serde_json::{Value, json};
use serde_path_to_error::Segment;
use tower_lsp::lsp_types::InitializeParams;

pub fn repair(params: &mut Value) {
    if !params.is_object() {
        *params = json!({});
    }
    // The protocol says `workspace.diagnostics`, but lsp-types 0.94 reads `workspace.diagnostic`.
    if let Some(Value::Object(workspace)) = params.pointer_mut("/capabilities/workspace")
        && let Some(diagnostics) = workspace.remove("diagnostics")
    {
        workspace.insert("diagnostic".into(), diagnostics);
    }
    loop {
        // `capabilities` is the only field that cannot be left out.
        if !params["capabilities"].is_object() {
            params["capabilities"] = json!({});
        }
        let Err(error) = serde_path_to_error::deserialize::<_, InitializeParams>(&*params) else { return };
        if remove(params, &error.path().iter().collect::<Vec<_>>()).is_none() {
            return;
        }
    }
}

/// Takes out the innermost value that lies on the path.
fn remove(value: &mut Value, path: &[&Segment]) -> Option<Value> {
    match (value, path.split_first()?) {
        (Value::Object(fields), (Segment::Map { key }, rest)) => {
            remove(fields.get_mut(key)?, rest).or_else(|| fields.remove(key))
        }
        (Value::Array(items), (&&Segment::Seq { index }, rest)) => {
            remove(items.get_mut(index)?, rest).or_else(|| Some(items.remove(index)))
        }
        _ => None,
    }
}
