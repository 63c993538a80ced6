package contracts

import "time"

// Role says what the bearer of a token may do.
type Role string

// The roles.
const (
	RoleViewer   Role = "viewer"
	RoleVehicle  Role = "vehicle"
	RoleOperator Role = "operator"
	// RoleWatcher reads what one vehicle is told, and reports nothing.
	RoleWatcher Role = "watcher"
	// RoleTracker posts the fixes of any device in a tracker's format, and reads nothing.
	RoleTracker Role = "tracker"
)

// Session is who the dispatcher takes a caller to be.
type Session struct {
	Role Role `json:"role"`
	// Name is a vehicle's id, or a label for a person or program.
	Name string `json:"name,omitempty"`
	// Shift, if given, is the only shift for which a vehicle's or watcher's token holds.
	Shift string `json:"shift,omitempty"`
	// Expires is absent where the dispatcher asks for no token, and everyone is an operator.
	Expires *time.Time `json:"expires,omitempty"`
}

// Mailbox is the name of a vehicle's JetStream consumers, and the first token of its NATS
// reply subjects. The shift is that of its credentials: empty if they hold for any.
func Mailbox(shift, vehicle string) string {
	if shift == "" {
		return "vehicle~" + vehicle
	}
	return "vehicle~" + vehicle + "~" + shift
}
