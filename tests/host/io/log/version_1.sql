-- A log of format 1. Every later Myogauge must read it, so never edit this file.
PRAGMA application_id = 1297698631;
PRAGMA user_version = 1;
CREATE TABLE recording (
    started_utc TEXT NOT NULL, versions TEXT NOT NULL, runtime TEXT NOT NULL,
    settings TEXT NOT NULL, rate_hz REAL NOT NULL, keeps_raw INTEGER NOT NULL,
    sensor_step REAL NOT NULL, compact_step INTEGER,
    sample_count INTEGER NOT NULL, lost_samples INTEGER NOT NULL,
    measured_rate_hz REAL, ended_cleanly INTEGER NOT NULL, wearable_warnings TEXT NOT NULL
);
INSERT INTO recording VALUES (
    '2026-12-21T12:00:00+00:00', '{"host": "0.1.0", "firmware": "0.1.0", "protocol": 1}',
    'MicroPython 1.29.0, ulab 6.12.1', '{"task": "reps", "band_hz": [30.0, 400.0], "mains_hz": 60}',
    1000.0, 1, 16.0, NULL, 3000, 2996, 1020.0, 1, '[]'
);
CREATE TABLE warnings (text TEXT NOT NULL);
INSERT INTO warnings VALUES ('The values are made up.');
CREATE TABLE inputs (
    channel INTEGER PRIMARY KEY, name TEXT NOT NULL, unit TEXT NOT NULL, scale REAL NOT NULL,
    rail_low REAL, rail_high REAL, kind TEXT NOT NULL
);
INSERT INTO inputs VALUES (0, 'biceps', 'uV', 0.5, -2048, 2047, 'emg');
INSERT INTO inputs VALUES (1, 'grip', 'N', 0.25, NULL, NULL, 'force');
CREATE TABLE markers (sample_index INTEGER NOT NULL, text TEXT NOT NULL);
INSERT INTO markers VALUES (1500, 'felt heavy');
CREATE TABLE readings (name TEXT NOT NULL, t_s REAL NOT NULL, fields TEXT NOT NULL);
INSERT INTO readings VALUES ('fsi', 2.0, '{"fsi": 0.25}');
CREATE TABLE windows (
    centre_index INTEGER, channel INTEGER, ea REAL, mf_hz REAL, flags INTEGER NOT NULL,
    mains_hz INTEGER, active INTEGER NOT NULL, fatigue REAL, mf_drop REAL, quadrant TEXT,
    force REAL, left_s REAL, left_low_s REAL, left_high_s REAL,
    PRIMARY KEY (centre_index, channel)
) WITHOUT ROWID;
INSERT INTO windows VALUES (512, 0, 310.0, 71.0, 0, 60, 1, 0.05, 0.2, 'fatigue', 0.4, 30, 20, 45);
INSERT INTO windows VALUES (1024, 0, NULL, NULL, 20, 60, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
CREATE TABLE repetitions (
    set_number INTEGER NOT NULL, number INTEGER NOT NULL, start_index INTEGER NOT NULL,
    end_index INTEGER NOT NULL, channel INTEGER NOT NULL, poles TEXT, ea REAL, mf_hz REAL,
    dimitrov REAL, flags INTEGER NOT NULL, reps_left REAL, left_low REAL, left_high REAL
);
INSERT INTO repetitions VALUES (
    1, 1, 200, 2900, 0, '[[-0.3, 0.4], [-0.3, -0.4], [0.4, 0.3], [0.4, -0.3], [0.5, 0.0]]',
    300.0, 70.0, 1.0, 0, 7.5, 5.0, 10.0
);
CREATE TABLE raw (
    channel INTEGER NOT NULL, first_index INTEGER NOT NULL, lead_off INTEGER NOT NULL,
    crc32 INTEGER NOT NULL, counts BLOB NOT NULL,
    PRIMARY KEY (channel, first_index)
);
-- The counts 1, -2 and, after a gap of one, 4, 8.
INSERT INTO raw VALUES (0, 0, 0, 3280414294, X'0000803F000000C0');
INSERT INTO raw VALUES (0, 3, 1, 582673150, X'0000804000000041');
INSERT INTO raw VALUES (1, 1, 0, 582673150, X'0000804000000041');
CREATE INDEX raw_with_lead_off ON raw (channel) WHERE lead_off;
