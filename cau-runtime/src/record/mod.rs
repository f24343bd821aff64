//! Records and logs.
