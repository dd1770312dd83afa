-- Makes the database and its two roles. PostgreSQL's image runs this once, when its volume is new.
-- On a server of your own: DATABASE_PASSWORD=... STORE_PASSWORD=... psql --username postgres --file database.sql
\set ON_ERROR_STOP on
\getenv owner_password DATABASE_PASSWORD
\getenv store_password STORE_PASSWORD

-- Head office owns the tables. It is no superuser.
CREATE ROLE tillhouse LOGIN PASSWORD :'owner_password';
CREATE DATABASE tillhouse OWNER tillhouse ENCODING 'UTF8' TEMPLATE template0;

-- A store can change rows but no table, so it cannot lift the journal's protection.
CREATE ROLE tillhouse_store LOGIN PASSWORD :'store_password';
\connect tillhouse
ALTER DEFAULT PRIVILEGES FOR ROLE tillhouse GRANT SELECT, INSERT, UPDATE, DELETE ON TABLES TO tillhouse_store;
ALTER DEFAULT PRIVILEGES FOR ROLE tillhouse GRANT USAGE ON SEQUENCES TO tillhouse_store;
