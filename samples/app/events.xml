<RingBufferTarget truncated="0" eventCount="18" droppedCount="0">
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T07:00:00.000Z">
    <data name="duration"><value>900</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="statement"><value>exec SignUp N'A rider', 'rider1@example.org', '555-0101', 'poster'</value></data>
    <action name="session_id" package="sqlserver"><value>52</value></action>
    <action name="username" package="sqlserver"><value>rider_app</value></action>
    <action name="client_app_name" package="sqlserver"><value>RiderApp</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T07:28:57.000Z">
    <data name="duration"><value>1210</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="statement"><value>exec FindRider 'rider1@example.org'</value></data>
    <action name="session_id" package="sqlserver"><value>52</value></action>
    <action name="username" package="sqlserver"><value>rider_app</value></action>
    <action name="client_app_name" package="sqlserver"><value>RiderApp</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T07:57:54.000Z">
    <data name="duration"><value>5200</value></data>
    <data name="row_count"><value>14</value></data>
    <data name="statement"><value>declare @p1 int
set @p1=3
exec sp_prepexec @p1 output,N'@P0 nvarchar(40)',N'select name, district, dbo.FreeSlots(id) from Dock where district = @P0',N'Harbour'
select @p1</value></data>
    <action name="session_id" package="sqlserver"><value>57</value></action>
    <action name="username" package="sqlserver"><value>kiosk</value></action>
    <action name="client_app_name" package="sqlserver"><value>DockKiosk</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T08:26:51.000Z">
    <data name="duration"><value>1830</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="statement"><value>exec StartTrip 1, 204, 'app 4.2'</value></data>
    <action name="session_id" package="sqlserver"><value>52</value></action>
    <action name="username" package="sqlserver"><value>rider_app</value></action>
    <action name="client_app_name" package="sqlserver"><value>RiderApp</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T08:55:48.000Z">
    <data name="duration"><value>12</value></data>
    <data name="row_count"><value>0</value></data>
    <data name="statement"><value>exec sp_reset_connection</value></data>
    <action name="session_id" package="sqlserver"><value>52</value></action>
    <action name="username" package="sqlserver"><value>rider_app</value></action>
    <action name="client_app_name" package="sqlserver"><value>RiderApp</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T09:24:45.000Z">
    <data name="duration"><value>2140</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="statement"><value>exec FindRider 'rider2@example.org'</value></data>
    <action name="session_id" package="sqlserver"><value>52</value></action>
    <action name="username" package="sqlserver"><value>rider_app</value></action>
    <action name="client_app_name" package="sqlserver"><value>RiderApp</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T09:53:42.000Z">
    <data name="duration"><value>2450</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="statement"><value>exec StartTrip 2, 117, 'kiosk'</value></data>
    <action name="session_id" package="sqlserver"><value>57</value></action>
    <action name="username" package="sqlserver"><value>kiosk</value></action>
    <action name="client_app_name" package="sqlserver"><value>DockKiosk</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T10:22:39.000Z">
    <data name="duration"><value>2760</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="statement"><value>exec sp_executesql N'select id, started from OpenTrip where rider = 1'</value></data>
    <action name="session_id" package="sqlserver"><value>52</value></action>
    <action name="username" package="sqlserver"><value>rider_app</value></action>
    <action name="client_app_name" package="sqlserver"><value>RiderApp</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T10:51:36.000Z">
    <data name="duration"><value>3070</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="statement"><value>exec EndTrip 9001, 12</value></data>
    <action name="session_id" package="sqlserver"><value>52</value></action>
    <action name="username" package="sqlserver"><value>rider_app</value></action>
    <action name="client_app_name" package="sqlserver"><value>RiderApp</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T11:20:33.000Z">
    <data name="duration"><value>1400</value></data>
    <data name="row_count"><value>9</value></data>
    <data name="statement"><value>exec sp_execute 3,N'Old Town'</value></data>
    <action name="session_id" package="sqlserver"><value>57</value></action>
    <action name="username" package="sqlserver"><value>kiosk</value></action>
    <action name="client_app_name" package="sqlserver"><value>DockKiosk</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T11:49:30.000Z">
    <data name="duration"><value>3690</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="statement"><value>exec EndTrip 9002, 7</value></data>
    <action name="session_id" package="sqlserver"><value>52</value></action>
    <action name="username" package="sqlserver"><value>rider_app</value></action>
    <action name="client_app_name" package="sqlserver"><value>RiderApp</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T12:18:27.000Z">
    <data name="duration"><value>4000</value></data>
    <data name="row_count"><value>20</value></data>
    <data name="statement"><value>exec sp_executesql N'select top 20 started, minutes, fare from Trip where rider = @r order by started desc', N'@r int', @r = 2</value></data>
    <action name="session_id" package="sqlserver"><value>52</value></action>
    <action name="username" package="sqlserver"><value>rider_app</value></action>
    <action name="client_app_name" package="sqlserver"><value>RiderApp</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="sql_batch_completed" package="sqlserver" timestamp="2026-05-04T12:47:24.000Z">
    <data name="duration"><value>4310</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="batch_text"><value>update Rider set phone = '555-0102' where id = 2</value></data>
    <action name="session_id" package="sqlserver"><value>64</value></action>
    <action name="username" package="sqlserver"><value>support</value></action>
    <action name="client_app_name" package="sqlserver"><value>Query Editor</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="sp_statement_completed" package="sqlserver" timestamp="2026-05-04T13:16:21.000Z">
    <data name="duration"><value>8100</value></data>
    <data name="row_count"><value>310</value></data>
    <data name="statement"><value>SELECT id, model, colour FROM Bike ORDER BY model</value></data>
    <action name="session_id" package="sqlserver"><value>64</value></action>
    <action name="username" package="sqlserver"><value>support</value></action>
    <action name="client_app_name" package="sqlserver"><value>Query Editor</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="sql_batch_completed" package="sqlserver" timestamp="2026-05-04T13:45:18.000Z">
    <data name="duration"><value>8600</value></data>
    <data name="row_count"><value>310</value></data>
    <data name="batch_text"><value>exec ListBikes 'model'</value></data>
    <action name="session_id" package="sqlserver"><value>64</value></action>
    <action name="username" package="sqlserver"><value>support</value></action>
    <action name="client_app_name" package="sqlserver"><value>Query Editor</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="rpc_completed" package="sqlserver" timestamp="2026-05-04T14:14:15.000Z">
    <data name="duration"><value>4930</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="statement"><value>exec FindRider 'rider3@example.org'</value></data>
    <action name="session_id" package="sqlserver"><value>52</value></action>
    <action name="username" package="sqlserver"><value>rider_app</value></action>
    <action name="client_app_name" package="sqlserver"><value>RiderApp</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="sql_batch_completed" package="sqlserver" timestamp="2026-05-04T14:43:12.000Z">
    <data name="duration"><value>5240</value></data>
    <data name="row_count"><value>1</value></data>
    <data name="batch_text"><value>select * from Dock where id = 7</value></data>
    <action name="session_id" package="sqlserver"><value>64</value></action>
    <action name="username" package="sqlserver"><value>support</value></action>
    <action name="client_app_name" package="sqlserver"><value>Query Editor</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
  <event name="sql_batch_completed" package="sqlserver" timestamp="2026-05-04T15:12:09.000Z">
    <data name="duration"><value>96000</value></data>
    <data name="row_count"><value>37</value></data>
    <data name="batch_text"><value>select name, phone from Rider where balance &lt; -20</value></data>
    <action name="session_id" package="sqlserver"><value>64</value></action>
    <action name="username" package="sqlserver"><value>support</value></action>
    <action name="client_app_name" package="sqlserver"><value>Query Editor</value></action>
    <action name="database_name" package="sqlserver"><value>Bikes</value></action>
  </event>
</RingBufferTarget>
