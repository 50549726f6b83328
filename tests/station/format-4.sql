-- A database as format 4 stored it. Every later release must open it, so never edit this file.
BEGIN TRANSACTION;
CREATE TABLE alarms (
	id INTEGER NOT NULL,
	rig_id INTEGER NOT NULL,
	kind TEXT NOT NULL,
	raised_ms BIGINT NOT NULL,
	value DOUBLE,
	cleared_ms BIGINT,
	acknowledged_ms BIGINT,
	CONSTRAINT pk_alarms PRIMARY KEY (id),
	CONSTRAINT fk_alarms_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id)
);
INSERT INTO "alarms" VALUES(1,1,'leak',1800000035000,5.31,1800000100000,NULL);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('4');
CREATE TABLE boots (
	id INTEGER NOT NULL,
	rig_id INTEGER NOT NULL,
	token TEXT NOT NULL,
	held BIGINT NOT NULL,
	next_seq BIGINT NOT NULL,
	missing BIGINT NOT NULL,
	newest_seq BIGINT, newest_ms BIGINT, newest_is_live BOOLEAN DEFAULT 0 NOT NULL, overlaps INTEGER DEFAULT '0' NOT NULL, twin_id INTEGER,
	CONSTRAINT pk_boots PRIMARY KEY (id),
	CONSTRAINT fk_boots_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id)
);
INSERT INTO "boots" VALUES(1,1,'9f3c1a77',0,2,0,1,100500,0,0,NULL);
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
	emitter JSON NOT NULL, "key" TEXT, kind TEXT DEFAULT 'lateral' NOT NULL, settings JSON,
	CONSTRAINT pk_campaigns PRIMARY KEY (id)
);
INSERT INTO "campaigns" VALUES(1,'Made up, in format 1','{"source": "point", "per_plant": 1.0, "design_flow": 1.111111111111111e-06, "regulated_range": [100000.0, 300000.0]}',NULL,'lateral',NULL);
INSERT INTO "campaigns" VALUES(2,'A made-up block','{"source": "point", "exponent": 0.5}',NULL,'field','{"plant_area": 6.0, "need": 5.787037037037037e-08}');
INSERT INTO "campaigns" VALUES(3,'A made-up emitter test','{"source": "point", "per_plant": 1.0}',NULL,'emitter','{}');
INSERT INTO "campaigns" VALUES(4,'A made-up series','{"source": "point", "per_plant": 1.0, "exponent": 0.5}',NULL,'series','{}');
CREATE TABLE entries (
	id INTEGER NOT NULL,
	trial_id INTEGER NOT NULL,
	"key" TEXT NOT NULL,
	item TEXT NOT NULL,
	data JSON NOT NULL,
	saved_ms BIGINT, era BIGINT DEFAULT '0' NOT NULL,
	CONSTRAINT pk_entries PRIMARY KEY (id),
	CONSTRAINT uq_entries_trial_id_key UNIQUE (trial_id, "key"),
	CONSTRAINT fk_entries_trial_id FOREIGN KEY(trial_id) REFERENCES trials (id)
);
INSERT INTO "entries" VALUES(1,1,'catch-1','catch-1','{"kind": "catch", "emitter": 1, "flow_lph": 3.0, "duration_s": 60.0, "time_ms": 1800000095000}',NULL,0);
INSERT INTO "entries" VALUES(2,1,'catch-2','catch-2','{"kind": "catch", "emitter": 2, "flow_lph": 200.0, "duration_s": 60.0, "time_ms": 1800000095000}',NULL,0);
INSERT INTO "entries" VALUES(3,1,'catch-3','catch-3','{"kind": "catch", "emitter": 3, "flow_lph": 5.0, "duration_s": 60.0, "time_ms": 1800000095000}',NULL,0);
INSERT INTO "entries" VALUES(4,1,'tap-1','tap-1','{"kind": "tap", "emitter": 3, "pressure_kpa": 175.0, "estimated": false, "time_ms": 1800000099000}',NULL,0);
INSERT INTO "entries" VALUES(5,1,'leak','leak','{"kind": "leak", "emitter": 2, "diameter_mm": 3.0, "time_ms": 1800000030000}',NULL,0);
INSERT INTO "entries" VALUES(6,2,'catches-1','catches-1','{"kind":"row","table":"catches","values":{"lateral":"1","place":"first","emitter":"a","flow":1.111111111111111e-06,"duration":60.0}}',NULL,0);
INSERT INTO "entries" VALUES(7,2,'catches-2','catches-2','{"kind":"row","table":"catches","values":{"lateral":"1","place":"last","emitter":"a","flow":1.0555555555555555e-06,"duration":60.0}}',NULL,0);
INSERT INTO "entries" VALUES(8,2,'catches-3','catches-3','{"kind":"row","table":"catches","values":{"lateral":"2","place":"first","emitter":"a","flow":1e-06,"duration":60.0}}',NULL,0);
INSERT INTO "entries" VALUES(9,2,'catches-4','catches-4','{"kind":"row","table":"catches","values":{"lateral":"2","place":"last","emitter":"a","flow":0.0,"duration":60.0}}',NULL,0);
INSERT INTO "entries" VALUES(10,2,'pressures-1','pressures-1','{"kind":"row","table":"pressures","values":{"lateral":"2","place":"first","pressure":105000.0}}',NULL,0);
INSERT INTO "entries" VALUES(11,2,'end_pressures-1','end_pressures-1','{"kind":"row","table":"end_pressures","values":{"lateral":"1","end":"inlet","pressure":110000.0}}',NULL,0);
INSERT INTO "entries" VALUES(12,2,'end_pressures-2','end_pressures-2','{"kind":"row","table":"end_pressures","values":{"lateral":"1","end":"far","pressure":100000.0}}',NULL,0);
INSERT INTO "entries" VALUES(13,3,'catches-1','catches-1','{"kind":"row","table":"catches","values":{"emitter":"1","direction":"rising","pressure":50000.0,"flow":2.7777777777777776e-07,"duration":120.0,"water_temperature":23.0}}',NULL,0);
INSERT INTO "entries" VALUES(14,3,'catches-2','catches-2','{"kind":"row","table":"catches","values":{"emitter":"2","direction":"rising","pressure":50000.0,"flow":2.9166666666666664e-07,"duration":120.0,"water_temperature":23.0}}',NULL,0);
INSERT INTO "entries" VALUES(15,3,'catches-3','catches-3','{"kind":"row","table":"catches","values":{"emitter":"1","direction":"rising","pressure":200000.0,"flow":5.555555555555555e-07,"duration":120.0,"water_temperature":23.0}}',NULL,0);
INSERT INTO "entries" VALUES(16,3,'catches-4','catches-4','{"kind":"row","table":"catches","values":{"emitter":"2","direction":"rising","pressure":200000.0,"flow":5.833333333333333e-07,"duration":120.0,"water_temperature":23.0}}',NULL,0);
INSERT INTO "entries" VALUES(17,4,'catches-1','catches-1','{"kind":"row","table":"catches","values":{"treatment":"effluent","lateral":"1","emitter":"1","flow":5.555555555555555e-07,"duration":60.0,"pressure":100000.0}}',NULL,0);
INSERT INTO "entries" VALUES(18,4,'catches-2','catches-2','{"kind":"row","table":"catches","values":{"treatment":"effluent","lateral":"1","emitter":"2","flow":5.833333333333333e-07,"duration":60.0,"pressure":100000.0}}',NULL,0);
INSERT INTO "entries" VALUES(19,5,'catches-1','catches-1','{"kind":"row","table":"catches","values":{"treatment":"effluent","lateral":"1","emitter":"1","flow":4.1666666666666667e-07,"duration":60.0,"pressure":100000.0}}',NULL,0);
INSERT INTO "entries" VALUES(20,5,'catches-2','catches-2','{"kind":"row","table":"catches","values":{"treatment":"effluent","lateral":"1","emitter":"2","flow":3.8888888888888884e-07,"duration":60.0,"pressure":100000.0}}',NULL,0);
CREATE TABLE eras (
	id INTEGER NOT NULL,
	"key" BIGINT NOT NULL,
	began_ms BIGINT NOT NULL,
	until_ms BIGINT NOT NULL,
	lead_ms BIGINT,
	session TEXT,
	base BIGINT,
	step_ms BIGINT DEFAULT '0' NOT NULL,
	witnessed BOOLEAN DEFAULT 0 NOT NULL,
	CONSTRAINT pk_eras PRIMARY KEY (id),
	CONSTRAINT uq_eras_key UNIQUE ("key")
);
INSERT INTO "eras" VALUES(1,0,0,1800000100000,NULL,NULL,NULL,0,0);
INSERT INTO "eras" VALUES(2,4242,1800000300000,1800000400000,1799999000000,'a-session',NULL,0,0);
INSERT INTO "eras" VALUES(3,4343,1800000100000,1800000200000,1799998700000,'a-session',4242,-300000,1);
CREATE TABLE fits (
	id INTEGER NOT NULL,
	rig_id INTEGER NOT NULL,
	sensor TEXT NOT NULL,
	made_ms BIGINT NOT NULL,
	base TEXT NOT NULL,
	points JSON NOT NULL,
	numbers JSON,
	CONSTRAINT pk_fits PRIMARY KEY (id),
	CONSTRAINT fk_fits_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id)
);
CREATE TABLE gaps (
	boot_id INTEGER NOT NULL,
	first_seq BIGINT NOT NULL,
	end_seq BIGINT NOT NULL,
	CONSTRAINT pk_gaps PRIMARY KEY (boot_id, first_seq),
	CONSTRAINT fk_gaps_boot_id FOREIGN KEY(boot_id) REFERENCES boots (id)
);
CREATE TABLE minutes (
	rig_id INTEGER NOT NULL,
	time_ms BIGINT NOT NULL,
	min_pressure_kpa DOUBLE,
	max_pressure_kpa DOUBLE,
	min_flow_lpm DOUBLE,
	max_flow_lpm DOUBLE,
	min_temperature_c DOUBLE,
	max_temperature_c DOUBLE,
	CONSTRAINT pk_minutes PRIMARY KEY (rig_id, time_ms),
	CONSTRAINT fk_minutes_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id)
);
INSERT INTO "minutes" VALUES(1,1800000000000,200.0,200.0,5.31,5.31,18.1,18.1);
INSERT INTO "minutes" VALUES(1,1800000060000,180.0,180.0,3.47,3.47,18.1,18.1);
CREATE TABLE offsets (
	boot_id INTEGER NOT NULL,
	era BIGINT NOT NULL,
	value_ms BIGINT NOT NULL,
	at_ms BIGINT NOT NULL,
	peak_ms BIGINT NOT NULL,
	first_seq BIGINT NOT NULL,
	support JSON,
	rival JSON,
	is_shaky BOOLEAN DEFAULT 0 NOT NULL,
	CONSTRAINT pk_offsets PRIMARY KEY (boot_id, era),
	CONSTRAINT fk_offsets_boot_id FOREIGN KEY(boot_id) REFERENCES boots (id)
);
INSERT INTO "offsets" VALUES(1,0,1799999999500,100500,1799999999500,0,NULL,NULL,0);
CREATE TABLE preferences (
	name TEXT NOT NULL,
	value TEXT NOT NULL,
	CONSTRAINT pk_preferences PRIMARY KEY (name)
);
INSERT INTO "preferences" VALUES('identity','b3730d0bf42bb0da');
INSERT INTO "preferences" VALUES('pressure','bar');
CREATE TABLE quarantine (
	id INTEGER NOT NULL,
	rig_id INTEGER NOT NULL,
	token TEXT NOT NULL,
	seq BIGINT NOT NULL,
	cause TEXT NOT NULL,
	era BIGINT NOT NULL,
	arrived_ms BIGINT NOT NULL,
	reading JSON NOT NULL,
	CONSTRAINT pk_quarantine PRIMARY KEY (id),
	CONSTRAINT fk_quarantine_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id)
);
INSERT INTO "quarantine" VALUES(1,1,'9f3c1a77',4294967295,'seq',4343,1800000150000,'{"rig": "bench-1", "boot": "9f3c1a77", "seq": 4294967295, "held": 0, "pressure": 180.0}');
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
	faults TEXT, tap1_kpa DOUBLE, tap2_kpa DOUBLE, tap3_kpa DOUBLE, tap4_kpa DOUBLE, tap5_kpa DOUBLE, tap1_volts DOUBLE, tap2_volts DOUBLE, tap3_volts DOUBLE, tap4_volts DOUBLE, tap5_volts DOUBLE, supply_volts DOUBLE, era BIGINT DEFAULT '0' NOT NULL,
	CONSTRAINT pk_readings PRIMARY KEY (id),
	CONSTRAINT uq_readings_boot_id_seq UNIQUE (boot_id, seq),
	CONSTRAINT fk_readings_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id),
	CONSTRAINT fk_readings_boot_id FOREIGN KEY(boot_id) REFERENCES boots (id)
);
INSERT INTO "readings" VALUES(1,1,1,0,1800000000000,0,1,200.0,5.31,18.1,2.1,20,500,'c1',NULL,195.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO "readings" VALUES(2,1,1,1,1800000100000,0,1,180.0,3.47,18.1,1.94,60,100500,'c1',NULL,175.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
CREATE TABLE rigs (
	id INTEGER NOT NULL,
	name TEXT NOT NULL, band_low_kpa DOUBLE, band_high_kpa DOUBLE, current_boot_id INTEGER, twin_of_id INTEGER,
	CONSTRAINT pk_rigs PRIMARY KEY (id),
	CONSTRAINT uq_rigs_name UNIQUE (name)
);
INSERT INTO "rigs" VALUES(1,'bench-1',150.0,250.0,1,NULL);
CREATE TABLE ties (
	trial_id INTEGER NOT NULL,
	era BIGINT NOT NULL,
	reading_id INTEGER NOT NULL,
	time_ms BIGINT NOT NULL,
	CONSTRAINT pk_ties PRIMARY KEY (trial_id, era, reading_id),
	CONSTRAINT fk_ties_trial_id FOREIGN KEY(trial_id) REFERENCES trials (id),
	CONSTRAINT fk_ties_reading_id FOREIGN KEY(reading_id) REFERENCES readings (id)
);
INSERT INTO "ties" VALUES(1,0,1,1800000000000);
INSERT INTO "ties" VALUES(1,0,2,1800000100000);
CREATE TABLE trials (
	id INTEGER NOT NULL,
	campaign_id INTEGER NOT NULL,
	name TEXT NOT NULL,
	simulated BOOLEAN NOT NULL,
	finished BOOLEAN NOT NULL,
	baseline TEXT,
	summary JSON,
	meter_flow_lph DOUBLE,
	rig_id INTEGER,
	started_ms BIGINT,
	ended_ms BIGINT, "plan" JSON, brought JSON, refits JSON, era BIGINT DEFAULT '0' NOT NULL, seal JSON, settings JSON, lateral JSON,
	CONSTRAINT pk_trials PRIMARY KEY (id),
	CONSTRAINT uq_trials_campaign_id_name UNIQUE (campaign_id, name),
	CONSTRAINT fk_trials_campaign_id FOREIGN KEY(campaign_id) REFERENCES campaigns (id),
	CONSTRAINT fk_trials_rig_id FOREIGN KEY(rig_id) REFERENCES rigs (id)
);
INSERT INTO "trials" VALUES(1,1,'leak',1,1,NULL,NULL,NULL,1,1800000090000,1800000200000,NULL,NULL,NULL,0,'{"spans": [[0, 1799999910000, 1800000155000]], "settings": {"c1": {"pulses_per_litre": 450.0}}, "last_reading": 2}',NULL,'{"inner_diameter": 0.013000000000000001, "emitters": 3, "spacing": 1.0, "slope": 0.0, "friction": "blasius", "hazen_williams_c": 140.0}');
INSERT INTO "trials" VALUES(2,2,'North',1,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'{"sheet_notes": [{"en": "A note.", "es": "Una nota."}], "sheet_warnings": [{"en": "A doubt.", "es": "Una duda."}]}',NULL,0,NULL,'{"notes": ["Made up."]}',NULL);
INSERT INTO "trials" VALUES(3,3,'Turbulent',1,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'{"sheet_notes": [], "sheet_warnings": []}',NULL,0,NULL,'{"notes": [], "rating": {"model": null, "source": "point", "per_plant": 1.0, "design_flow": 5.555555555555555e-07, "design_pressure": 200000.0, "exponent": null, "regulated_range": null, "open_area": null, "loss_coefficient": null, "equivalent_length": null, "barb": null}, "model": null}',NULL);
INSERT INTO "trials" VALUES(4,4,'2027-01-15',1,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'{"sheet_notes": [], "sheet_warnings": []}',NULL,0,NULL,'{"notes": [], "hours": null, "date": "2027-01-15"}',NULL);
INSERT INTO "trials" VALUES(5,4,'2027-02-15',1,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'{"sheet_notes": [], "sheet_warnings": []}',NULL,0,NULL,'{"notes": [], "hours": null, "date": "2027-02-15"}',NULL);
CREATE INDEX ix_boots_rig_id_token ON boots (rig_id, token);
CREATE INDEX ix_readings_rig_id_time_ms ON readings (rig_id, time_ms);
CREATE UNIQUE INDEX ix_campaigns_key ON campaigns ("key");
CREATE INDEX ix_fits_rig_id ON fits (rig_id);
CREATE INDEX ix_alarms_cleared_ms ON alarms (cleared_ms);
CREATE INDEX ix_alarms_acknowledged_ms ON alarms (acknowledged_ms);
CREATE INDEX ix_quarantine_rig_id_token_seq ON quarantine (rig_id, token, seq);
COMMIT;
