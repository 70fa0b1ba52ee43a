//! Bluetooth.
