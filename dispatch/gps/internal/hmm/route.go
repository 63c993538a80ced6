package hmm

import "github.com/arcfleet/arcfleet/dispatch/gps/internal/streets"

// followRoute finds the states that lie further along the route. A route may pass a place
// several times, so each step of it is a state of its own.
func (s *search) followRoute(i int32) {
	source := s.visits[i].source
	h, fastest := &s.hypotheses[source], s.speed
	for step := len(h.legs); ; step++ {
		v := s.visits[i]
		fastest = max(fastest, s.streets.Speed(v.arc))
		for j := s.mark(v.arc).target; j != none; j = s.targets[j].next {
			t := &s.targets[j]
			a, forward := s.advance(i, t)
			// Drivers are up to this much quicker than the network says.
			const haste = 1.3
			straight := min(streets.Distance(h.at, t.at), a.metres)
			timely := min(max(haste*fastest*(s.o.Time-h.since)+s.o.noise, straight), a.metres)
			a.cost += perMetre*(straight-min(forward, 0)) + timelyDetourPerMetre*(timely-straight) + hastyDetourPerMetre*(a.metres-timely)
			a.hasty = a.metres - timely
			a.rank = a.cost + perMetre*(t.away+a.along-t.along)
			if a.metres < s.reach(source) {
				s.offerOnRoute(a, step, j)
			}
		}
		metres := v.metres + s.streets.Length(v.arc) - v.from
		if step == len(s.route) || metres > s.reach(source) {
			return
		}
		i = s.visit(visit{source: source, parent: i, arc: s.route[step], cost: v.cost, metres: metres, onRoute: true})
	}
}

// routeSlot holds the cheapest arrival at a target on one step of the route.
type routeSlot struct {
	step            int
	target, arrival int32
}

func (s *search) offerOnRoute(a arrival, step int, target int32) {
	for i := range s.slots {
		if slot := &s.slots[i]; slot.step == step && slot.target == target {
			s.offer(a, &slot.arrival)
			return
		}
	}
	s.slots = append(s.slots, routeSlot{step, target, none})
	s.offer(a, &s.slots[len(s.slots)-1].arrival)
}
