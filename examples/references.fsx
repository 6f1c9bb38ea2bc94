// What the scripts in this folder load, after `dotnet build`.
// A script of your own needs only: #r "nuget: ComoMab.App"
#I "../src/ComoMab.App/bin/Debug/net10.0"
#r "ComoMab.Model.dll"
#r "ComoMab.Projections.dll"
#r "ComoMab.Files.dll"
#r "ComoMab.App.dll"
