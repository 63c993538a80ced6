package bus

import (
	"sync"
	"sync/atomic"
)

// maxIdle is how many idle workers are kept for reuse. A new goroutine has to grow its stack, which costs
// about as much as a decision.
const maxIdle = 256

// keyedQueue runs the jobs of one key in order, and those of different keys concurrently. A key has a worker
// only while it has jobs. If no worker is idle a new one is started, so keys never wait for each other.
type keyedQueue struct {
	mu      sync.Mutex
	waiting map[string][]func()
	running sync.WaitGroup
	// offers passes a key that has new jobs to an idle worker.
	offers chan string
	idle   atomic.Int32
}

func newKeyedQueue() *keyedQueue {
	return &keyedQueue{waiting: map[string][]func(){}, offers: make(chan string)}
}

func (q *keyedQueue) add(key string, job func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	jobs, busy := q.waiting[key]
	q.waiting[key] = append(jobs, job)
	if busy {
		return
	}
	q.running.Add(1)
	select {
	case q.offers <- key:
	default:
		go q.work(key)
	}
}

func (q *keyedQueue) work(key string) {
	for offered := true; offered; {
		for jobs := q.take(key); len(jobs) > 0; jobs = q.take(key) {
			for _, job := range jobs {
				job()
			}
		}
		q.running.Done()
		if offered = q.idle.Add(1) <= maxIdle; offered {
			key, offered = <-q.offers
		}
		q.idle.Add(-1)
	}
}

func (q *keyedQueue) take(key string) []func() {
	q.mu.Lock()
	defer q.mu.Unlock()
	jobs := q.waiting[key]
	if q.waiting[key] = nil; len(jobs) == 0 {
		delete(q.waiting, key)
	}
	return jobs
}

// close waits for all jobs, including those that running jobs add. No other caller may add a job after this.
func (q *keyedQueue) close() {
	q.running.Wait()
	close(q.offers)
}
