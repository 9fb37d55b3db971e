-- Tidies Rider and Dock.
ALTER TABLE Rider DROP COLUMN fax, referrer
ALTER TABLE Dock DROP COLUMN surveyor
ALTER TABLE Trip DROP COLUMN promo
EXEC sp_rename 'Bike.colour', 'paint', 'COLUMN'
