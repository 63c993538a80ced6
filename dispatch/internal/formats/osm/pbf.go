package osm

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	// Only the library's messages are used: its Decoder panics on a damaged block in a
	// goroutine of its own, and inflates without limit.
	pb "github.com/qedus/osmpbf/OSMPBF"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
)

const (
	// The first two limits are the format's own.
	maxHeaderBytes = 64 << 10
	maxBlockBytes  = 32 << 20
	maxTotalBytes  = 1 << 30
	maxRatio       = 20
	// maxBlockItems bounds the memory that a block unpacks to. Writers put in 8,000 objects.
	maxBlockItems = 1_000_000
)

var errCutShort = errors.New("the file is cut short: download it again")

func isPBF(content []byte) bool {
	return len(content) > 4 && content[0] == 0 && content[1] == 0 &&
		bytes.Contains(content[4:min(len(content), 64)], []byte("\x0a\x09OSMHeader"))
}

// frame is one block of a file, still packed.
type frame struct {
	kind string
	blob *pb.Blob
}

func (e *extract) readPBF(content []byte) error {
	// The first pass inflates nothing, so a file that is too large is refused at once.
	total := 0
	err := eachFrame(content, func(f frame) error {
		if total += max(int(f.blob.GetRawSize()), len(f.blob.GetRaw())); total > maxTotalBytes {
			return tooLarge(maxTotalBytes>>20, "MiB after decompression")
		}
		return nil
	})
	if err != nil {
		return err
	}
	// Real extracts shrink 2 to 4 times. A server's estimate of memory relies on this bound.
	if total > max(maxRatio*len(content), 2*maxBlockBytes) {
		return tooLarge(maxRatio, "times its size after decompression")
	}
	return eachFrame(content, func(f frame) error {
		read := e.readBlock
		switch f.kind {
		case "OSMData":
		case "OSMHeader":
			read = checkHeader
		default:
			return nil // the format tells readers to pass over other kinds
		}
		data, err := inflate(f.blob)
		if err != nil {
			return err
		}
		return read(data)
	})
}

func eachFrame(content []byte, visit func(frame) error) error {
	for rest := content; len(rest) > 0; {
		offset := len(content) - len(rest)
		f, after, err := nextFrame(rest)
		if err == nil {
			err = visit(f)
		}
		if err != nil {
			return fmt.Errorf("PBF block at byte %d: %w", offset, err)
		}
		rest = after
	}
	return nil
}

func nextFrame(data []byte) (f frame, rest []byte, err error) {
	if len(data) < 4 {
		return f, nil, errCutShort
	}
	var header pb.BlobHeader
	if rest, err = cutMessage(data[4:], int64(binary.BigEndian.Uint32(data)), maxHeaderBytes, &header); err != nil {
		return f, nil, err
	}
	f = frame{kind: header.GetType(), blob: &pb.Blob{}}
	rest, err = cutMessage(rest, int64(header.GetDatasize()), maxBlockBytes, f.blob)
	return f, rest, err
}

// cutMessage reads a message of the stated size from the front of data.
func cutMessage(data []byte, size, limit int64, message proto.Message) (rest []byte, err error) {
	if err := checkSize(size, limit); err != nil {
		return nil, err
	}
	if size > int64(len(data)) {
		return nil, errCutShort
	}
	return data[size:], damaged(proto.Unmarshal(data[:size], message))
}

func checkSize(size, limit int64) error {
	if size < 0 || size > limit {
		return damaged(fmt.Errorf("a size of %d bytes is outside the limit of %d", size, limit))
	}
	return nil
}

func damaged(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("the file is damaged: %w", cause)
}

func inflate(blob *pb.Blob) ([]byte, error) {
	switch data := blob.GetData().(type) {
	case *pb.Blob_Raw:
		return data.Raw, nil
	case *pb.Blob_ZlibData:
		size := int64(blob.GetRawSize())
		if err := checkSize(size, maxBlockBytes); err != nil {
			return nil, err
		}
		reader, err := zlib.NewReader(bytes.NewReader(data.ZlibData))
		if err != nil {
			return nil, damaged(err)
		}
		out := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		n, err := out.ReadFrom(io.LimitReader(reader, size+1))
		if err == nil && n != size {
			err = fmt.Errorf("the block does not unpack to its stated %d bytes", size)
		}
		return out.Bytes(), damaged(err)
	case nil:
		return nil, damaged(errors.New("the block has no data"))
	}
	return nil, errors.New(`only zlib compression is read: convert the file with "osmium cat IN -o OUT.osm.pbf"`)
}

func checkHeader(data []byte) error {
	var header pb.HeaderBlock
	if err := unmarshal(data, &header); err != nil {
		return err
	}
	for _, feature := range header.GetRequiredFeatures() {
		switch feature {
		case "OsmSchema-V0.6", "DenseNodes", "LocationsOnWays":
		case "HistoricalInformation":
			return errors.New(`the file is a history, not a map: take one moment from it with "osmium time-filter"`)
		default:
			return fmt.Errorf("the file needs the feature %.60q, which is not supported", feature)
		}
	}
	return nil
}

// unmarshal first counts a block's items, as two bytes can stand for an object of hundreds.
func unmarshal(data []byte, message proto.Message) error {
	if countItems(data, 2) > maxBlockItems {
		return fmt.Errorf("the block has more than the limit of %d items", maxBlockItems)
	}
	return damaged(proto.Unmarshal(data, message))
}

// countItems counts fields to the given depth, going into fields 1 and 2, which in a
// block are its strings and its groups of objects. Damage is left for Unmarshal to name.
func countItems(data []byte, depth int) (count int) {
	for len(data) > 0 && count <= maxBlockItems {
		number, kind, size := protowire.ConsumeField(data)
		if size < 0 {
			break
		}
		if count++; depth > 1 && number <= 2 && kind == protowire.BytesType {
			_, _, tagSize := protowire.ConsumeTag(data)
			inner, _ := protowire.ConsumeBytes(data[tagSize:])
			count += countItems(inner, depth-1)
		}
		data = data[size:]
	}
	return count
}
