package check

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
)

// job is a task as the transcript tells of it.
type job struct {
	id              string
	passes          []pass
	priority        int
	mean, sd        float64
	served, expect  float64
	open, cancelled bool
	pin             *crew
}

// crew is a vehicle as the transcript tells of it.
type crew struct {
	contracts.Vehicle
	streets          *streets
	at               place
	remaining, since float64
	// holds is the task that it is driving to, and kept the last that it was given,
	// which it may return to after a stop or a refill.
	holds, kept *job
	// marked is the tasks that its instruction has it serve.
	marked                      []*job
	resting, released, out, off bool
	// stood lists where it stood by, and refilled is when it last refilled on the spot.
	stood    []string
	refilled float64
}

// audit replays a transcript, and judges each decision by what was known at the time.
type audit struct {
	*checker
	now   float64
	jobs  []*job
	job   map[string]*job
	crews []*crew
	crew  map[string]*crew
}

func (k *checker) audit() error {
	a := &audit{checker: k, job: map[string]*job{}, crew: k.crewOf}
	for i := range k.Network.Edges {
		e := &k.Network.Edges[i]
		sides := tasksOf(e)
		for side, id := range sides {
			j := &job{id: id, passes: passes(e), open: e.Required}
			if len(sides) == 2 {
				j.passes = j.passes[side:][:1]
			}
			j.describe(nil, nil)
			a.jobs, a.job[id] = append(a.jobs, j), j
		}
	}
	for _, v := range k.Fleet {
		a.join(v)
	}
	for i := range k.Transcript {
		entry := &k.Transcript[i]
		if err := a.turn(entry); err != nil {
			return fmt.Errorf("entry %d, at time %v: %w", i+1, a.now, err)
		}
		if entry.Changes.Finished {
			a.hearLastReports(k.Transcript[i+1:])
			return a.checkUnserved(entry)
		}
	}
	return errors.New("the shift does not end")
}

// hearLastReports counts the tasks that vehicles out of service finished after the shift's end.
func (a *audit) hearLastReports(entries []contracts.Entry) {
	for _, entry := range entries {
		if e := entry.Event; e != nil && a.job[e.Task] != nil && (e.Type == contracts.VehicleIdle || e.Completed) {
			a.end(a.job[e.Task])
		}
	}
}

// describe takes a task's demand and class from its street, unless they are given.
func (j *job) describe(demand *float64, priority *int) {
	e := j.passes[0].edge
	sides := float64(len(tasksOf(e)))
	j.mean, j.sd, j.priority = e.Demand/sides, *cmp.Or(e.DemandSD, new(contracts.DefaultSpread*e.Demand))/sides, *cmp.Or(priority, &e.Priority)
	if demand != nil {
		j.mean, j.sd = *demand, contracts.DefaultSpread**demand
	}
	j.served, j.expect = 0, j.mean
}

// remainder is the mean of what is left of a part-served task. Far in the tail it is an
// upper bound, which errs towards a task not fitting.
func (j *job) remainder() float64 {
	if j.sd == 0 {
		return max(j.mean-j.served, 0)
	}
	z := (j.served - j.mean) / j.sd
	if z > 8 {
		return j.sd / z
	}
	return j.sd * (math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)/(math.Erfc(z/math.Sqrt2)/2) - z)
}

func (a *audit) join(v contracts.Vehicle) {
	c := &crew{Vehicle: v, streets: a.streetsFor(sizeOf(&v)), at: place{node: v.Start}, remaining: v.Capacity, since: a.now}
	a.crews, a.crew[v.ID] = append(a.crews, c), c
}

func (a *audit) turn(entry *contracts.Entry) error {
	var err error
	if entry.Event != nil {
		err = a.hear(entry.Event, entry.Instructions)
	} else if entry.Command != nil {
		err = a.command(entry.Command)
	}
	if err != nil {
		return err
	}
	// A task that comes free during this turn may have done so after a decision in it.
	free := slices.DeleteFunc(slices.Clone(a.jobs), func(j *job) bool { return !a.waiting(j) })
	// A task that a vehicle left in order to refill may have gone back to the pool.
	goals := a.unheld()
	if err := a.dropPins(entry.Changes.Tasks); err != nil {
		return err
	}
	var takers []*crew
	for _, in := range entry.Instructions {
		c := a.crew[in.Vehicle]
		if c == nil {
			return fmt.Errorf("%s is instructed, but is not in the fleet", in.Vehicle)
		}
		kept := c.kept
		if err := a.instruct(c, &in); err != nil {
			return fmt.Errorf("%s: %w", c.ID, err)
		}
		if in.Action == contracts.Serve && c.holds != kept {
			takers = append(takers, c)
		}
	}
	// So may the task of a route failure in this very turn, which shows only in the instructions.
	goals = append(goals, a.unheld()...)
	for _, c := range takers {
		if err := a.checkChoice(c, free, goals); err != nil {
			return err
		}
	}
	return a.checkClaims()
}

func (a *audit) hear(e *contracts.Event, answer []contracts.Instruction) error {
	c, j := a.crew[e.Vehicle], a.job[e.Task]
	switch {
	case c == nil || j == nil && e.Task != "" || e.Time == nil || e.RemainingCapacity == nil:
		return errors.New("the event needs a known vehicle and task, a time and a remaining capacity")
	case !slices.ContainsFunc(answer, func(in contracts.Instruction) bool { return in.Vehicle == e.Vehicle }):
		return fmt.Errorf("%s gets no answer", e.Vehicle)
	}
	a.now, c.at, c.remaining, c.released = max(a.now, *e.Time), a.placeOf(c, e), *e.RemainingCapacity, false
	if j != nil {
		c.marked = c.marked[slices.Index(c.marked, j)+1:]
		j.served += e.Served
		switch {
		case e.Type == contracts.VehicleIdle || e.Completed:
			a.end(j)
		case e.RemainingDemand != nil:
			j.expect = *e.RemainingDemand
		case j.served > 0:
			j.expect = j.remainder()
		}
	}
	if e.Type == contracts.EdgeFailure {
		a.setClosed(e.Edge, true)
	}
	if e.Type == contracts.Breakdown {
		c.out = true
		a.relieve(c)
	}
	return nil
}

// placeOf is where a vehicle was when it sent an event. The way that it came is read from its route, so
// that the dispatcher's idea of it is checked too.
func (a *audit) placeOf(c *crew, e *contracts.Event) place {
	i := slices.IndexFunc(a.Solution.Routes, func(r contracts.Route) bool { return r.Vehicle == c.ID })
	if i < 0 || !a.turns.remembers {
		return place{node: e.Node}
	}
	r, at, step := &a.Solution.Routes[i], place{node: c.Start}, 0
	for ; step < min(len(r.Times), len(r.Edges), len(r.Nodes)-1); step++ {
		// Streets that cost nothing are entered at the very time of the event.
		there := at.node == e.Node && (e.ArrivedBy == "" || step > 0 && r.Edges[step-1] == e.ArrivedBy)
		if r.Times[step] > *e.Time || r.Times[step] == *e.Time && there {
			break
		}
		if slices.Contains(r.Refills, step) {
			at = place{node: at.node}
		}
		p, _ := a.turns.find(r.Edges[step], r.Nodes[step], r.Nodes[step+1])
		at = a.turns.after(at, p)
	}
	if at.node != e.Node || slices.Contains(r.Refills, step) && *e.RemainingCapacity >= c.Capacity {
		return place{node: e.Node}
	}
	return at
}

func (a *audit) end(j *job) {
	j.open, j.pin = false, nil
	for _, c := range a.crews {
		if c.kept == j {
			c.kept = nil
		}
	}
}

func (a *audit) relieve(c *crew) {
	c.kept = nil
	for _, j := range a.jobs {
		if j.pin == c {
			j.pin = nil
		}
	}
}

func (a *audit) command(cmd *contracts.Command) error {
	c, j := a.crew[cmd.Vehicle], a.job[cmd.Task]
	if cmd.Validate() != nil || c == nil && cmd.Vehicle != "" || j == nil && cmd.Task != "" {
		return fmt.Errorf("%s was accepted, but does not fit the shift", cmd.Type)
	}
	a.now = max(a.now, *cmp.Or(cmd.Time, &a.now))
	switch cmd.Type {
	case contracts.CloseStreet, contracts.ReopenStreet:
		a.setClosed(cmd.Edge, cmd.Type == contracts.CloseStreet)
	case contracts.AddTask:
		j.describe(cmd.Demand, cmd.Priority)
		j.open, j.cancelled = true, false
	case contracts.CancelTask:
		a.end(j)
		j.cancelled = true
		a.cancel(j.id, a.now)
	case contracts.PinTask:
		j.pin = c
	case contracts.UnpinTask:
		j.pin = nil
	case contracts.AddVehicle:
		a.join(*cmd.Joins)
	case contracts.RemoveVehicle, contracts.ReleaseVehicle:
		c.out, c.released = cmd.Type == contracts.RemoveVehicle, cmd.Type == contracts.ReleaseVehicle
		a.relieve(c)
	default:
	}
	return nil
}

func (a *audit) instruct(c *crew, in *contracts.Instruction) error {
	if in.Action == contracts.Continue {
		return nil
	}
	if in.Action != contracts.Finish && (c.out || c.off) || c.released && len(in.Path) > 0 {
		return errors.New("is given work while out of service")
	}
	c.holds, c.marked, c.resting = nil, nil, in.Action == contracts.StandBy
	switch in.Action {
	case contracts.Serve, contracts.Refill:
		return a.follow(c, in)
	case contracts.StandBy:
		c.stood, c.kept = append(c.stood, c.at.node), nil
		if a.waitsForAClass(c) {
			return nil
		}
		return a.checkAtRest(c)
	case contracts.Finish:
		if c.out || c.released || c.off {
			return nil
		}
		c.off, c.kept = true, nil
		return a.checkAtRest(c)
	default:
		return nil
	}
}

// follow reads a path, which must be open, legal and shortest, and lead somewhere that the rules allow.
func (a *audit) follow(c *crew, in *contracts.Instruction) error {
	at, last, length := c.at, pass{}, 0.0
	for i, step := range in.Path {
		var found bool
		if last, found = a.turns.find(step.Edge, at.node, step.To); !found || a.closed[step.Edge] {
			return fmt.Errorf("is sent along %s, which is closed or does not lead on from %s", step.Edge, at.node)
		}
		next, err := c.streets.deadhead(at, last)
		if in.Action == contracts.Serve && i == len(in.Path)-1 {
			next, err = a.turns.after(at, last), c.streets.enter(at, last)
		}
		if err != nil {
			return fmt.Errorf("is sent along %s from %s: %w", step.Edge, at.node, err)
		}
		at, length = next, length+a.turns.turnCost(at, last)+last.edge.Cost
		if j := a.job[cmp.Or(step.Task, step.Edge)]; step.Serve {
			if j == nil || !j.open || !slices.Contains(j.passes, last) {
				return fmt.Errorf("is sent to serve %s, where there is no work", strings.TrimSpace(step.Edge+" "+step.Task))
			}
			c.marked = append(c.marked, j)
		}
	}
	if in.Action == contracts.Refill {
		if len(in.Path) == 0 {
			c.refilled = a.now
		}
		if !c.streets.mayStop(at) {
			return fmt.Errorf("is sent to %s: %w", at.node, errCutsThrough)
		}
		return a.checkGoal(c, at.node, length)
	}
	if len(c.marked) != 1 || c.marked[0].id != in.Task || !in.Path[len(in.Path)-1].Serve {
		return fmt.Errorf("its path does not end in task %s", in.Task)
	}
	for _, other := range a.crews {
		if other.kept == c.marked[0] {
			other.kept = nil
		}
	}
	c.holds, c.kept = c.marked[0], c.marked[0]
	approach := length - last.edge.Cost
	if approach > c.streets.approaches(c.at, last)[at]+slack {
		return fmt.Errorf("takes a longer way to %s than it need", in.Task)
	}
	if need := approach + serveCost(last.edge) + c.streets.back(at, c.End); need == never || need > a.timeLeft(c)+slack {
		return fmt.Errorf("cannot expect to get home in time from %s: it needs %v and has %v", in.Task, need, a.timeLeft(c))
	}
	return nil
}

// unheld lists the open tasks that no vehicle is on its way to serve.
func (a *audit) unheld() []*job {
	return slices.DeleteFunc(slices.Clone(a.jobs), func(j *job) bool {
		return !j.open || slices.ContainsFunc(a.crews, func(c *crew) bool { return c.holds == j })
	})
}
