-- A database as format 1 stored it. Every later release must open it, so never edit this file.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('1');
CREATE TABLE boots (
	id INTEGER NOT NULL,
	rig_id INTEGER NOT NULL,
	token TEXT NOT NULL,
	held BIGINT NOT NULL,
	next_seq BIGINT NOT NULL,
	missing BIGINT NOT NULL,
	offset_ms BIGINT,
	offset_at_ms BIGINT,
	offset_peak_ms BIGINT,
	CONSTRAINT pk_boots PRIMARY KEY (id),
	CONSTRAINT fk_boots_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id)
);
INSERT INTO "boots" VALUES(1,1,'9f3c1a77',0,2,0,1799999999500,100500,1799999999500);
CREATE TABLE calibrations (
	rig_id INTEGER NOT NULL,
	token TEXT NOT NULL,
	settings JSON NOT NULL,
	CONSTRAINT pk_calibrations PRIMARY KEY (rig_id, token),
	CONSTRAINT fk_calibrations_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id)
);
INSERT INTO "calibrations" VALUES(1,'c1','{"pulses_per_litre": 450.0}');
CREATE TABLE campaigns (
	id INTEGER NOT NULL,
	title TEXT NOT NULL,
	emitter JSON NOT NULL,
	CONSTRAINT pk_campaigns PRIMARY KEY (id)
);
INSERT INTO "campaigns" VALUES(1,'Made up, in format 1','{"source": "point", "per_plant": 1.0, "design_flow": 1.111111111111111e-06, "regulated_range": [100000.0, 300000.0]}');
CREATE TABLE catches (
	id INTEGER NOT NULL,
	trial_id INTEGER NOT NULL,
	emitter INTEGER NOT NULL,
	flow_lph DOUBLE NOT NULL,
	duration_s DOUBLE,
	time_ms BIGINT,
	CONSTRAINT pk_catches PRIMARY KEY (id),
	CONSTRAINT fk_catches_trial_id FOREIGN KEY(trial_id) REFERENCES trials (id)
);
INSERT INTO "catches" VALUES(1,1,1,3.0,60.0,1800000095000);
INSERT INTO "catches" VALUES(2,1,2,200.0,60.0,1800000095000);
INSERT INTO "catches" VALUES(3,1,3,5.0,60.0,1800000095000);
CREATE TABLE leaks (
	trial_id INTEGER NOT NULL,
	emitter INTEGER,
	flow_lph DOUBLE,
	diameter_mm DOUBLE,
	inlet_before_kpa DOUBLE,
	opened_ms BIGINT,
	CONSTRAINT pk_leaks PRIMARY KEY (trial_id),
	CONSTRAINT fk_leaks_trial_id FOREIGN KEY(trial_id) REFERENCES trials (id)
);
INSERT INTO "leaks" VALUES(1,2,NULL,3.0,NULL,1800000030000);
CREATE TABLE readings (
	id INTEGER NOT NULL,
	rig_id INTEGER NOT NULL,
	boot_id INTEGER NOT NULL,
	seq BIGINT NOT NULL,
	time_ms BIGINT NOT NULL,
	time_uncertain BOOLEAN NOT NULL,
	simulated BOOLEAN NOT NULL,
	pressure_kpa DOUBLE,
	flow_lpm DOUBLE,
	temperature_c DOUBLE,
	volts DOUBLE,
	pulses BIGINT,
	ms BIGINT,
	calibration TEXT,
	faults TEXT,
	CONSTRAINT pk_readings PRIMARY KEY (id),
	CONSTRAINT uq_readings_boot_id_seq UNIQUE (boot_id, seq),
	CONSTRAINT fk_readings_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id),
	CONSTRAINT fk_readings_boot_id FOREIGN KEY(boot_id) REFERENCES boots (id)
);
INSERT INTO "readings" VALUES(1,1,1,0,1800000000000,0,1,200.0,5.31,18.1,2.1,20,500,'c1',NULL);
INSERT INTO "readings" VALUES(2,1,1,1,1800000100000,0,1,180.0,3.47,18.1,1.94,60,100500,'c1',NULL);
CREATE TABLE rigs (
	id INTEGER NOT NULL,
	name TEXT NOT NULL,
	CONSTRAINT pk_rigs PRIMARY KEY (id),
	CONSTRAINT uq_rigs_name UNIQUE (name)
);
INSERT INTO "rigs" VALUES(1,'bench-1');
CREATE TABLE taps (
	id INTEGER NOT NULL,
	trial_id INTEGER NOT NULL,
	emitter INTEGER NOT NULL,
	pressure_kpa DOUBLE NOT NULL,
	estimated BOOLEAN NOT NULL,
	time_ms BIGINT,
	CONSTRAINT pk_taps PRIMARY KEY (id),
	CONSTRAINT fk_taps_trial_id FOREIGN KEY(trial_id) REFERENCES trials (id)
);
INSERT INTO "taps" VALUES(1,1,3,175.0,0,1800000099000);
CREATE TABLE trials (
	id INTEGER NOT NULL,
	campaign_id INTEGER NOT NULL,
	name TEXT NOT NULL,
	lateral JSON NOT NULL,
	simulated BOOLEAN NOT NULL,
	finished BOOLEAN NOT NULL,
	baseline TEXT,
	summary JSON,
	meter_flow_lph DOUBLE,
	rig_id INTEGER,
	started_ms BIGINT,
	ended_ms BIGINT,
	CONSTRAINT pk_trials PRIMARY KEY (id),
	CONSTRAINT uq_trials_campaign_id_name UNIQUE (campaign_id, name),
	CONSTRAINT fk_trials_campaign_id FOREIGN KEY(campaign_id) REFERENCES campaigns (id),
	CONSTRAINT fk_trials_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id)
);
INSERT INTO "trials" VALUES(1,1,'leak','{"inner_diameter": 0.013000000000000001, "emitters": 3, "spacing": 1.0, "slope": 0.0, "friction": "blasius", "hazen_williams_c": 140.0}',1,1,NULL,NULL,NULL,1,1800000090000,1800000200000);
CREATE INDEX ix_boots_rig_id_token ON boots (rig_id, token);
CREATE INDEX ix_readings_rig_id_time_ms ON readings (rig_id, time_ms);
CREATE INDEX ix_catches_trial_id ON catches (trial_id);
CREATE INDEX ix_taps_trial_id ON taps (trial_id);
COMMIT;
