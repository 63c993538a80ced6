// Package compat checks that the checkout keeps what each release promised. It holds only
// tests, and is a module of its own so that programs which import arcfleet do not depend on
// apidiff. Run it with make compat; docs/operator/development.md says how to add a release.
package compat
