-- A bicycle hire scheme: the database of a small application.
CREATE TABLE Rider (
    id int IDENTITY PRIMARY KEY,
    name nvarchar(80) NOT NULL,
    email varchar(120) NOT NULL CONSTRAINT uq_Rider_email UNIQUE,
    phone varchar(20),
    fax varchar(20),
    referrer varchar(40),
    balance money NOT NULL CONSTRAINT df_Rider_balance DEFAULT 0,
    joined date NOT NULL DEFAULT getdate()
)
CREATE TABLE Dock (
    id int PRIMARY KEY,
    name nvarchar(60) NOT NULL,
    district nvarchar(40),
    slots smallint NOT NULL,
    surveyor nvarchar(80)
)
CREATE TABLE Bike (
    id int PRIMARY KEY,
    dock int CONSTRAINT fk_Bike_dock REFERENCES Dock (id),
    model varchar(20) NOT NULL,
    colour varchar(12),
    serviced date
)
CREATE TABLE Trip (
    id bigint IDENTITY PRIMARY KEY,
    rider int NOT NULL CONSTRAINT fk_Trip_rider REFERENCES Rider (id),
    bike int NOT NULL CONSTRAINT fk_Trip_bike REFERENCES Bike (id),
    started datetime2(0) NOT NULL,
    ended datetime2(0),
    minutes AS datediff(minute, started, ended),
    fare money,
    device varchar(200),
    promo char(8)
)
CREATE INDEX ix_Trip_promo ON Trip (promo)
CREATE TABLE BalanceLog (rider int NOT NULL, was money NOT NULL, changed datetime2(0) NOT NULL)
CREATE TABLE Voucher2019 (code char(8) PRIMARY KEY, amount money)
GO
CREATE VIEW OpenTrip AS SELECT id, rider, bike, started, ended, fare FROM Trip WHERE ended IS NULL
GO
CREATE FUNCTION dbo.FreeSlots (@dock int) RETURNS int AS
BEGIN
    RETURN (SELECT slots FROM Dock WHERE id = @dock) - (SELECT count(*) FROM Bike WHERE dock = @dock)
END
GO
CREATE TRIGGER LogBalance ON Rider AFTER UPDATE AS
IF UPDATE(balance)
    INSERT BalanceLog (rider, was, changed) SELECT id, balance, sysdatetime() FROM deleted
GO
CREATE PROCEDURE SignUp @name nvarchar(80), @email varchar(120), @phone varchar(20), @referrer varchar(40) = NULL AS
INSERT Rider (name, email, phone, referrer) VALUES (@name, @email, @phone, @referrer)
GO
CREATE PROCEDURE FindRider @email varchar(120) AS
SELECT id, name, balance FROM Rider WHERE email = @email
GO
CREATE PROCEDURE StartTrip @rider int, @bike int, @device varchar(200) AS
BEGIN TRANSACTION
INSERT Trip (rider, bike, started, device) VALUES (@rider, @bike, sysdatetime(), @device)
UPDATE Bike SET dock = NULL WHERE id = @bike
COMMIT
GO
CREATE PROCEDURE Charge @trip bigint AS
UPDATE Trip SET fare = 1 + minutes * 0.15 WHERE id = @trip
UPDATE r SET balance -= t.fare FROM Rider r JOIN Trip t ON t.rider = r.id WHERE t.id = @trip
GO
CREATE PROCEDURE EndTrip @trip bigint, @dock int AS
BEGIN TRY
    UPDATE b SET dock = @dock FROM Bike b JOIN OpenTrip t ON t.bike = b.id WHERE t.id = @trip
    UPDATE OpenTrip SET ended = sysdatetime() WHERE id = @trip
    EXEC Charge @trip
END TRY
BEGIN CATCH
    THROW
END CATCH
GO
CREATE PROCEDURE ListBikes @order sysname AS
EXEC (N'SELECT id, model, colour FROM Bike ORDER BY ' + @order)
GO
CREATE PROCEDURE QuarterlyService AS
SELECT id, model FROM Bike WHERE serviced < dateadd(month, -3, getdate())
GO
