package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"

	"github.com/scjoin/scjoin/internal/bench"
)

// A postgres is a throwaway cluster that listens only on a Unix socket in its folder.
type postgres struct{ bin, dir string }

func findPostgres() (bin string, err error) {
	if found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(found) > 0 {
		return filepath.Dir(found[len(found)-1]), nil
	}
	initdb, err := exec.LookPath("initdb")
	return filepath.Dir(initdb), err
}

// asOwner runs one of the server's programs, which refuse to run as root.
func (p postgres) asOwner(program string, args ...string) error {
	line := append([]string{filepath.Join(p.bin, program)}, args...)
	if os.Getuid() == 0 {
		line = append([]string{"runuser", "-u", "postgres", "--"}, line...)
	}
	cmd := exec.Command(line[0], line[1:]...)
	cmd.Dir = p.dir
	_, err := output(cmd)
	return err
}

func (p postgres) sql(ctx context.Context, input []byte, statements string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, filepath.Join(p.bin, "psql"), "-XqAt", "-h", p.dir, "-p", "5432", "-U", "bench",
		"-c", statements, "postgres")
	cmd.Stdin = bytes.NewReader(input)
	return output(cmd)
}

func openPostgres(ctx context.Context, s settings, _ string) (peer, error) {
	bin, err := findPostgres()
	if err != nil {
		return peer{}, err
	}
	dir, err := os.MkdirTemp("", "scjoin-pg-")
	if err != nil {
		return peer{}, err
	}
	p := postgres{bin, dir}
	stop := func() {
		_ = p.asOwner("pg_ctl", "-D", "data", "-m", "immediate", "stop") // it may not have started
		_ = os.RemoveAll(dir)
	}
	if err := p.start(ctx, s.threads); err != nil {
		stop()
		return peer{}, err
	}
	return peer{load: p.load, close: stop}, nil
}

func (p postgres) start(ctx context.Context, threads int) error {
	if os.Getuid() == 0 {
		if _, err := output(exec.Command("chown", "postgres", p.dir)); err != nil {
			return err
		}
	}
	if err := p.asOwner("initdb", "-D", "data", "-U", "bench", "-A", "trust", "--no-sync"); err != nil {
		return err
	}
	options := fmt.Sprintf("-h '' -p 5432 -k '%s' -F -c shared_buffers=1GB -c work_mem=512MB -c maintenance_work_mem=1GB "+
		"-c autovacuum=off -c jit=off -c client_connection_check_interval=50 -c max_parallel_workers_per_gather=%d",
		p.dir, threads-1)
	if err := p.asOwner("pg_ctl", "-D", "data", "-l", "log", "-o", options, "-w", "start"); err != nil {
		return err
	}
	_, err := p.sql(ctx, nil, "CREATE EXTENSION intarray")
	return err
}

func (p postgres) load(ctx context.Context, w *workload) (bench.Trial, error) {
	for side, rows := range map[string][][]uint32{"r": w.r, "s": w.s} {
		// Plain storage of a long array would fail, and compression would slow each test.
		create := fmt.Sprintf(`DROP TABLE IF EXISTS %s; CREATE UNLOGGED TABLE %[1]s (a int[]) WITH (toast_tuple_target = 8160);
			ALTER TABLE %[1]s ALTER a SET STORAGE EXTERNAL; COPY %[1]s FROM STDIN WITH (FREEZE)`, side)
		if _, err := p.sql(ctx, arrays(rows), create); err != nil {
			return nil, err
		}
	}
	count := timed(func(ctx context.Context) (int64, error) {
		out, err := p.sql(ctx, nil, `CREATE INDEX elements ON r USING gin (a gin__int_ops);
			SELECT sum((SELECT count(*) FROM r WHERE r.a @> s.a)) FROM s`)
		if ctx.Err() != nil || err != nil {
			return 0, errors.Join(ctx.Err(), err)
		}
		return strconv.ParseInt("0"+string(bytes.TrimSpace(out)), 10, 64)
	})
	return func(limited context.Context) (float64, int64, error) {
		seconds, pairs, err := count(limited)
		// This waits until a query that ran out of time has ended.
		if _, err := p.sql(ctx, nil, "LOCK r; DROP INDEX IF EXISTS elements"); err != nil {
			return 0, 0, err
		}
		return seconds, pairs, err
	}, nil
}

func arrays(rows [][]uint32) (text []byte) {
	for _, set := range rows {
		text = append(text, '{')
		for i, e := range set {
			if i > 0 {
				text = append(text, ',')
			}
			text = strconv.AppendUint(text, uint64(e), 10)
		}
		text = append(text, "}\n"...)
	}
	return text
}
