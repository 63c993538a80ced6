package service

import "github.com/arcfleet/arcfleet/dispatch/internal/kv"

// CheckBackup reads a copy of a state file, and returns an error if a dispatcher would refuse it as damaged.
func CheckBackup(path string) error { return kv.CheckFile(path) }
