//! The user's files: finding and decoding them, their lines, their imports and their settings.

pub mod encoding;
pub mod imports;
pub mod lines;
pub mod settings;
pub mod settings_file;
pub mod size_limit;
pub mod source;
pub mod sources;
