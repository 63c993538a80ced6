package memory

import "github.com/KimMachineGun/automemlimit/memlimit"

// DefaultLimit is two thirds of the container's memory limit, or else of the machine's memory. The rest is
// for garbage, connections and the embedded NATS server.
func DefaultLimit() int64 {
	const unknown = 4 << 30
	available, err := memlimit.FromSystem()
	if err != nil {
		available = unknown
	}
	if container, err := memlimit.FromCgroup(); err == nil {
		available = min(available, container)
	}
	return int64(available / 3 * 2)
}
