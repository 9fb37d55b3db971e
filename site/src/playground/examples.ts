/** The picker's value for the sample application's catalog. */
export const SAMPLE_APP = "app";

/** Those without a catalog are for SDSS. */
export const EXAMPLES: readonly { readonly title: string; readonly sql: string; readonly catalog?: string }[] = [
  {
    title: "A cone search",
    sql: `select p.ra, p.dec, n.distance,
  dbo.fPhotoTypeN(p.type) as kind
from fGetNearbyObjEq(195, 2.5, 3) n
join PhotoObj p on p.objID = n.objID
where p.r < 18.5
order by n.distance`,
  },
  {
    title: "An aggregate",
    sql: `select class, count(*) as n, avg(z) as meanZ
from SpecObj
where zWarning = 0
group by class`,
  },
  {
    title: "A CTE with a star",
    sql: `with bright as (select * from Galaxy where r < 15)
select top 100 b.g - b.r as colour, s.z
from bright b
join SpecObj s on s.bestObjID = b.objID`,
  },
  { title: "A mistake, with a hint", sql: "select petroMagr from Galaxy" },
  { title: "App: a call that fires a trigger", sql: "exec EndTrip 9001, 12", catalog: SAMPLE_APP },
  { title: "App: a write through a view", sql: "update OpenTrip set fare = 0\nwhere rider = 7", catalog: SAMPLE_APP },
];
