create table sales (item varchar(100));
